/**
 * What every port that strangers can reach needs: fair limits on connections, and HTTP for probes and metrics.
 * Depends on {@code time} and {@code tls}.
 */
package io.redisclusterplus.server;
