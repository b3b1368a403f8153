package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.Assignment;
import org.jspecify.annotations.Nullable;

/**
 * Where a group's data may come from, other than from a running member.
 *
 * @param volumes each member has one
 * @param restoring a new group waits for a backup
 * @param upstream the outside Redis of an import
 */
public record DataPlan(boolean volumes, boolean restoring, Assignment.@Nullable Upstream upstream) {
    public static final DataPlan MEMORY_ONLY = new DataPlan(false, false, null);
}
