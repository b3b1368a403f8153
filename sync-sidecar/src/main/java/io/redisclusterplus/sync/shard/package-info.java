/**
 * A member of Redis Cluster: how it starts, finds the others, fails over and moves slots. Depends on {@code replica}
 * and what that uses, and on {@code volume}.
 */
package io.redisclusterplus.sync.shard;
