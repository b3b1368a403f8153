package io.redisclusterplus.proxy.routing;

/**
 * The settings that decide where a request goes, and how long it waits.
 *
 * @param maxLag in nanoseconds
 * @param timeout in nanoseconds, for a server that is silent or missing
 * @param cacheBytes what one event loop may keep of hot replies
 */
public record RoutingPolicy(Consistency consistency, long maxLag, long timeout, long cacheBytes) {}
