package io.redisclusterplus.operator.decision;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What Kubernetes says of one pod.
 *
 * @param shard empty unless the group is sharded
 */
public record PodState(
        String name, String uid, OptionalInt shard, Placement placement, Lifecycle lifecycle, Revision revision) {

    /** A pod that takes this long to start or stop is not counted on. It is Kubernetes's usual grace period. */
    public static final Duration SLOW = Duration.ofSeconds(30);

    /** {@code host} is null until it has an address. */
    public record Placement(String node, @Nullable String host) {}

    /** {@code readyChangedAt} is when it was deleted, or else last became ready or stopped being so. */
    public record Lifecycle(
            Instant createdAt,
            Set<Flag> flags,
            Instant readyChangedAt,
            @Nullable Problem problem) {}

    /** What may be true of a pod. */
    public enum Flag {
        REDIS_RUNNING,
        READY,
        LABELLED_MASTER,
        TERMINATING,
        /** It was deleted {@link PodState#SLOW} ago or more. */
        SLOW_TO_STOP,
        /** It has not been ready for as long. It may not even have an address. */
        SLOW_TO_START
    }

    /** The fingerprints of the pod template that it was made from, and of the one that the spec asks for. */
    public record Revision(String actual, String wanted, Resize resize) {}

    /** How its Redis container stands to {@code spec.resources}. */
    public enum Resize {
        NONE,
        GROW,
        SHRINK,
        UNDER_WAY,
        /** Kubernetes cannot do it in place. */
        IMPOSSIBLE
    }

    public int ordinal() {
        return Integer.parseInt(name.substring(name.lastIndexOf('-') + 1));
    }

    public String node() {
        return placement.node();
    }

    public @Nullable String host() {
        return placement.host();
    }

    public Instant createdAt() {
        return lifecycle.createdAt();
    }

    public Instant readyChangedAt() {
        return lifecycle.readyChangedAt();
    }

    public @Nullable Problem problem() {
        return lifecycle.problem();
    }

    public boolean redisRunning() {
        return lifecycle.flags().contains(Flag.REDIS_RUNNING);
    }

    public boolean ready() {
        return lifecycle.flags().contains(Flag.READY);
    }

    public boolean labelledMaster() {
        return lifecycle.flags().contains(Flag.LABELLED_MASTER);
    }

    public boolean terminating() {
        return lifecycle.flags().contains(Flag.TERMINATING);
    }

    boolean slowToStart() {
        return lifecycle.flags().contains(Flag.SLOW_TO_START);
    }

    boolean slowToStop() {
        return lifecycle.flags().contains(Flag.SLOW_TO_STOP);
    }

    public String template() {
        return revision.actual();
    }

    public boolean outdated() {
        return !revision.actual().equals(revision.wanted()) || resize() == Resize.IMPOSSIBLE;
    }

    public Resize resize() {
        return revision.resize();
    }

    /** Whether its Redis keeps stopping because it cannot load its files. */
    public boolean damaged() {
        return Optional.ofNullable(problem())
                .filter(known -> known.reason().equals(Problem.DAMAGED_FILES))
                .isPresent();
    }
}
