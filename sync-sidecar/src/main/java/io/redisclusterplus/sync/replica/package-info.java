/**
 * What a member is in either topology, since each starts as a replica: its saved state, its local Redis, and how it
 * follows a master. Depends on {@code settings}, {@code fill} and {@code fence}, and knows neither topology.
 */
package io.redisclusterplus.sync.replica;
