/**
 * What talks to Redis: commands, the replication protocol, and the one parser each of {@code INFO} and {@code CLUSTER
 * NODES}. Depends on {@code time}, {@code text}, {@code tls}, {@code wire} and Jedis.
 */
package io.redisclusterplus.redis;
