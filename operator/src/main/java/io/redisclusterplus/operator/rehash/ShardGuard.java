package io.redisclusterplus.operator.rehash;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.operator.guard.Guard;
import io.redisclusterplus.operator.guard.GuardMode;
import io.redisclusterplus.operator.guard.GuardedMember;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.KeyspaceSample;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The guard of one shard, or of a group that has none, with its saved history. */
final class ShardGuard {
    private final OptionalInt shard;
    private final Executor fitExecutor;
    private final HistoryStore store;
    private volatile Guard guard;
    private List<KeyspaceSample.Database> databases = List.of();
    private @Nullable RehashStatus verdict;

    ShardGuard(Names names, KubernetesClient client, Executor fitExecutor) {
        shard = names.shard();
        this.fitExecutor = fitExecutor;
        store = new HistoryStore(client, names);
        guard = new Guard(shard, new History(), fitExecutor);
    }

    Guard guard() {
        return guard;
    }

    HistoryStore store() {
        return store;
    }

    /** The last verdict that was reached. */
    Optional<RehashStatus> verdict() {
        return Optional.ofNullable(verdict);
    }

    /**
     * Records the master's sample if it is a new one, and returns the verdict on it.
     *
     * @param guardMode null to record only
     */
    Optional<RehashStatus> step(
            @Nullable GuardMode guardMode, List<GuardedMember> members, @Nullable RehashStatus saved, Instant now) {
        store.load(now).ifPresent(history -> guard = new Guard(shard, history, fitExecutor));
        if (guardMode == null) {
            verdict = null;
        }
        GuardedMember master =
                members.stream().filter(GuardedMember::master).findFirst().orElse(null);
        if (master == null || master.sample() == null || !guard.record(master, now)) {
            return Optional.empty();
        }
        if (!master.sample().databases().equals(databases)) {
            databases = master.sample().databases();
            store.noteChange();
        }
        Optional<RehashStatus> fresh =
                guardMode == null ? Optional.empty() : guard.evaluate(guardMode, master, members, saved, now);
        verdict = fresh.orElse(verdict);
        return fresh;
    }
}
