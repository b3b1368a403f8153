/** Talking to a Redis: commands, and both sides of its replication protocol. Depends on {@code task} and the wire. */
package io.redisclusterplus.sync.redis;
