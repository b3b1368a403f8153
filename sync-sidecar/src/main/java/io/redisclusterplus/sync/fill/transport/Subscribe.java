package io.redisclusterplus.sync.fill.transport;

import io.redisclusterplus.wire.MessageName;
import org.jspecify.annotations.Nullable;

/**
 * Asks to read a table from {@code position} on. The answer is an {@link Offer}, and {@link TableRequest}s follow.
 *
 * @param rdmaHost where the reader's RDMA connection will come from, or null to read over TCP
 */
@MessageName("Subscribe")
public record Subscribe(
        long generation, long position, @Nullable String rdmaHost) {}
