package io.redisclusterplus.wire;

/** Which transports a joiner may use. */
public enum TransportPolicy {
    /** RDMA where it works. Elsewhere TCP, or for a lone joiner on a fast link no table at all. */
    AUTO,
    /** RDMA or an error. */
    RDMA,
    TCP
}
