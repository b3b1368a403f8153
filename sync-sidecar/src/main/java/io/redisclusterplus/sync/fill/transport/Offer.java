package io.redisclusterplus.sync.fill.transport;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.MessageName;
import org.jspecify.annotations.Nullable;

/**
 * Where a table starts. Everything else is in the table.
 *
 * @param rdma where to connect for RDMA, with the table's {@code key}; null when reads go over this link
 * @param rdmaProblem why RDMA was asked for and not given
 */
@MessageName("Offer")
record Offer(
        long address,
        @Nullable Address rdma,
        int key,
        @Nullable String rdmaProblem) {}
