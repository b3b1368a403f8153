/**
 * What both topologies need: the interface of their loop, the saved state, the logins, the live settings, the lag and a
 * fill's retries. Depends on {@code fill} and {@code fence}, and knows neither topology.
 */
package io.redisclusterplus.sync.role;
