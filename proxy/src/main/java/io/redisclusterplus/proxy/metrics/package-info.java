/** Counts, latencies and the hottest keys. Depends on {@code resp}, {@code spec} and the Prometheus client. */
package io.redisclusterplus.proxy.metrics;
