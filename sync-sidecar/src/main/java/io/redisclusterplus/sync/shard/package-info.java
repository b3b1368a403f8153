/**
 * A member of Redis Cluster: how it starts, finds the others, fails over and moves slots. Depends on {@code role} and
 * {@code fill}.
 */
package io.redisclusterplus.sync.shard;
