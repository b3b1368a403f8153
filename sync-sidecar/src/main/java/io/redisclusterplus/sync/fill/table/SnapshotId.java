package io.redisclusterplus.sync.fill.table;

/**
 * Which snapshot a table holds.
 *
 * @param generation random, and the same in every relay's copy
 * @param replicationId with {@code offset}, the point in the master's history that the snapshot shows
 */
public record SnapshotId(long generation, String replicationId, long offset) {}
