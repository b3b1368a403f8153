/**
 * A member of Redis Cluster: how it starts, finds the others and moves slots. It uses the packages {@code redis} and
 * {@code task}.
 */
package io.redisclusterplus.sync.shard;
