package io.redisclusterplus.proxy.topology;

import io.redisclusterplus.wire.Address;

/** One Redis process at one address. A restart makes a new instance. Discovery writes, and any thread reads. */
public final class RedisInstance {
    /** What became of the writes that a member took while it was master. */
    public enum WriteFate {
        UNDECIDED,
        /** It went on as a replica by partial resync, so its successor has them all. */
        KEPT,
        DOUBTFUL
    }

    private final Address address;
    private final String runId;

    volatile long freshAt;
    volatile long askedAt;
    volatile boolean down;
    volatile long answeredAt;
    volatile boolean movesSlots;
    volatile WriteFate writeFate = WriteFate.UNDECIDED;

    RedisInstance(Address address, String runId) {
        this.address = address;
        this.runId = runId;
    }

    public Address address() {
        return address;
    }

    public String runId() {
        return runId;
    }

    /** A replica has every write that its master had acknowledged before this time. */
    public long freshAt() {
        return freshAt;
    }

    /** For how long the server has left a probe unanswered. */
    public long silence(long now) {
        long asked = askedAt;
        return asked == 0 ? 0 : now - asked;
    }

    /** Whether the process is gone, or another has its address. No new connection may be made to it. */
    public boolean isDown() {
        return down;
    }

    /** Whether the server is up, and has not been silent for {@link ProxyTimings#SUSPECT_AFTER}. */
    public boolean answers(long now) {
        return !down && silence(now) < ProxyTimings.SUSPECT_AFTER;
    }

    /** A time before the server's last answer to a probe. */
    public long answeredAt() {
        return answeredAt;
    }

    /** Whether a slot was moving to or from it when it last said. */
    public boolean movesSlots() {
        return movesSlots;
    }

    public WriteFate writeFate() {
        return writeFate;
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
