package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.redis.Info;

/** How a replica that is not linked to its master gets there. */
enum ResyncPlan {
    /** The master can continue from what it has. */
    PARTIAL,
    /** It needs a new copy, through the table. */
    FILL,
    /** It needs a new copy, and may not take one yet. */
    WAIT;

    /** Nearer the end of the backlog than this, the master may move past before Redis has asked. */
    private static final double SAFE_BACKLOG_SHARE = 0.9;

    /**
     * A Redis that has loaded an RDB file from its volume can continue too.
     *
     * @param own taken before {@code master}, or it could seem to be ahead of it
     * @param mayFill whether it has a source, and no client is reading the present data
     */
    static ResyncPlan of(Info own, Info master, boolean mayFill) {
        if (own.loading()) {
            return WAIT;
        }
        boolean continues = (own.whole() || own.hasKeys())
                && master.canContinue(own.replicationId(), own.offset())
                && master.backlogUsedSince(own.offset()) < SAFE_BACKLOG_SHARE;
        return continues ? PARTIAL : mayFill ? FILL : WAIT;
    }
}
