package io.redisclusterplus.wire;

/** How a copy travelled. */
public enum Transport {
    RDMA,
    TCP,

    /** Over Redis's own replication, with no table. */
    DIRECT;

    /** The transport's name in the status. */
    public String title() {
        return this == DIRECT ? "Direct" : name();
    }
}
