/** Counts, latencies and the hottest keys. Depends on {@code resp}, {@code command} and the Prometheus client. */
package io.redisclusterplus.proxy.metrics;
