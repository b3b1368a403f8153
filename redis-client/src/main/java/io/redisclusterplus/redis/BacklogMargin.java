package io.redisclusterplus.redis;

/**
 * Whether a master's backlog still reaches back to a point of its history, and will when a replica asks. A replica that
 * asks too late gets a full sync, for which the master forks with no check of its memory.
 */
public enum BacklogMargin {
    /** The replica asks within a second. */
    TO_RECONNECT(0.9),
    /** A fill has work to do before its Redis asks. */
    TO_FINISH_A_FILL(0.5);

    private final double mostUsed;

    BacklogMargin(double mostUsed) {
        this.mostUsed = mostUsed;
    }

    public boolean isLeft(Info master, String replicationId, long offset) {
        return master.canContinue(replicationId, offset) && master.backlogUsedSince(offset) < mostUsed;
    }
}
