package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.Assignment;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * How a group's data is divided, and where it may come from other than from a running member.
 *
 * @param shards how many the spec asks for
 * @param volumes each member has one
 * @param restoring a new group waits for a backup
 * @param upstream the outside Redis of an import
 * @param hibernate the pods are to save and stop
 */
@RecordBuilder
public record DataPlan(
        int shards,
        boolean volumes,
        boolean restoring,
        Assignment.@Nullable Upstream upstream,
        boolean hibernate,
        Claims claims) {
    /** The plan of a group that is to run, before its claims are known. */
    public DataPlan(int shards, boolean volumes, boolean restoring, Assignment.@Nullable Upstream upstream) {
        this(shards, volumes, restoring, upstream, false, new Claims(Map.of(), false));
    }

    /**
     * The volumes that exist.
     *
     * @param pods for each shard, or for a group that has none, how many pods it takes to read them all
     * @param inherited some were made for an earlier resource, so even a new group may have data
     */
    public record Claims(Map<OptionalInt, Integer> pods, boolean inherited) {}

    public DataPlan withShards(int count) {
        return DataPlanBuilder.builder(this).shards(count).build();
    }

    public DataPlan with(boolean stopped, Claims present) {
        return DataPlanBuilder.builder(this).hibernate(stopped).claims(present).build();
    }
}
