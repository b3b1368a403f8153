package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.Assignment;
import org.jspecify.annotations.Nullable;

/**
 * How a group's data is divided, and where it may come from other than from a running member.
 *
 * @param shards how many the spec asks for
 * @param volumes each member has one
 * @param restoring a new group waits for a backup
 * @param upstream the outside Redis of an import
 */
public record DataPlan(int shards, boolean volumes, boolean restoring, Assignment.@Nullable Upstream upstream) {}
