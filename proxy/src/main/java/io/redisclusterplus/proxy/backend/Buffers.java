package io.redisclusterplus.proxy.backend;

import io.netty.buffer.PooledByteBufAllocator;

/** The memory outside the heap, in which all requests and replies are held. */
public final class Buffers {
    /** Java allows as much of it as the heap may have. */
    private static final double LIMIT = (double) Runtime.getRuntime().maxMemory();

    private Buffers() {}

    /** The share that is in use. At 1 the next buffer fails, whoever asks for it. */
    public static double fullness() {
        return (double) PooledByteBufAllocator.DEFAULT.metric().usedDirectMemory() / LIMIT;
    }
}
