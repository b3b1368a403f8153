package io.redisclusterplus.wire;

/** How a table's bytes travelled. */
public enum Transport {
    RDMA,
    TCP
}
