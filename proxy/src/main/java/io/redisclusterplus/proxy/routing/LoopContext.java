package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.FlushBatcher;
import io.redisclusterplus.proxy.metrics.Traffic;
import io.redisclusterplus.proxy.topology.Discovery;

/** What all the clients of one event loop share. */
public record LoopContext(
        FlushBatcher batcher, Backends backends, Discovery discovery, Policy policy, Traffic traffic) {}
