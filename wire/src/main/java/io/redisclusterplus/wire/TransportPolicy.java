package io.redisclusterplus.wire;

/** Which transports a joiner may use. */
public enum TransportPolicy {
    /** RDMA where it works, TCP elsewhere. */
    AUTO,
    /** RDMA or an error. */
    RDMA,
    TCP
}
