package io.redisclusterplus.sync.fill.wave;

import io.redisclusterplus.wire.TransportPolicy;

/** Whether a joiner's Redis may sync straight from the source's, with no table between them. */
public enum DirectPolicy {
    NEVER,

    /** On a fast link with no RDMA, while the source has no table that could be shared. */
    IF_FASTER,

    /** A copy from a table would be too old by the time that it is loaded. */
    ALWAYS;

    /** The table copes with more, such as writes that outrun the source's buffer, so every retry uses it. */
    public static DirectPolicy of(TransportPolicy transport, int wave, int failures) {
        return transport == TransportPolicy.AUTO && wave == 1 && failures == 0 ? IF_FASTER : NEVER;
    }
}
