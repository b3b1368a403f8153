package io.redisclusterplus.sync.transport;

import org.jspecify.annotations.Nullable;

/**
 * Asks to read a table from {@code position} on. The answer is an {@link Offer}, and {@link Request}s follow.
 *
 * @param rdmaHost where the reader's RDMA connection will come from, or null to read over TCP
 */
public record Subscribe(
        long generation, long position, @Nullable String rdmaHost) {}
