package io.redisclusterplus.operator.rehash;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RehashGuard.Mode;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.failover.FailoverSupervisor;
import io.redisclusterplus.operator.guard.Changes;
import io.redisclusterplus.operator.guard.Guard;
import io.redisclusterplus.operator.guard.GuardMode;
import io.redisclusterplus.operator.guard.GuardedMember;
import io.redisclusterplus.operator.guard.Overall;
import io.redisclusterplus.operator.guard.RaisedLimit;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisConfig;
import io.redisclusterplus.operator.observe.PodStates;
import io.redisclusterplus.wire.MemberReport;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs one group's guards until the resource is deleted, apart from its supervisor and its pass.
 *
 * <p>Both operator pods keep the history, so that either can take over, and the leading one saves. A raise reaches the
 * members only by way of the saved status, and is saved under a lock on the version that it was worked out from.
 */
public final class GuardLoop {
    private static final Logger LOG = LoggerFactory.getLogger(GuardLoop.class);
    private static final Duration WITHOUT_SAMPLES = Duration.ofSeconds(10);
    private static final Duration LATELY = Duration.ofSeconds(5);

    private final Names names;
    private final Caches caches;
    private final FailoverSupervisor supervisor;
    private final KubernetesClient client;
    private final GroupApi api;
    private final Executor fitExecutor;
    private final Clock clock;
    private final Map<OptionalInt, ShardGuard> shards = new ConcurrentHashMap<>();

    private volatile Instant viewedAt = Instant.EPOCH;
    private Instant savedAt = Instant.EPOCH;

    private String lastComplaint = "";

    GuardLoop(
            Names names,
            Caches caches,
            FailoverSupervisor supervisor,
            KubernetesClient client,
            Executor fitExecutor,
            Clock clock) {
        this.names = names;
        this.caches = caches;
        this.supervisor = supervisor;
        this.client = client;
        this.fitExecutor = fitExecutor;
        this.clock = clock;
        api = new GroupApi(client, names, clock);
    }

    public Optional<RedisClusterPlus> resource() {
        return caches.latest(names);
    }

    public GroupSnapshot snapshot(RedisClusterPlus resource) {
        return supervisor.snapshot(resource);
    }

    /** The guard of a shard, for the console. A pod that does not lead makes forecasts only while somebody looks. */
    public Optional<Guard> view(OptionalInt shard) {
        viewedAt = clock.instant();
        return Optional.ofNullable(shards.get(shard)).map(ShardGuard::guard);
    }

    void saveHistory() {
        shards.values().forEach(shard -> shard.store().save(shard.guard().history()));
    }

    void run() {
        try {
            for (Optional<RedisClusterPlus> resource; (resource = resource()).isPresent(); ) {
                attempt(resource.get(), clock.instant());
                supervisor.awaitSample(WITHOUT_SAMPLES);
            }
        } catch (InterruptedException e) {
            LOG.debug("Stopped");
        }
    }

    private void attempt(RedisClusterPlus resource, Instant now) {
        try {
            step(resource, now);
        } catch (RuntimeException e) {
            boolean conflict = e instanceof KubernetesClientException refusal && refusal.getCode() == 409;
            if (!conflict && !e.toString().equals(lastComplaint)) {
                lastComplaint = e.toString();
                LOG.warn("{}/{}: the rehash guard failed: {}", names.namespace(), names.group(), lastComplaint);
            }
        }
    }

    private void step(RedisClusterPlus resource, Instant now) {
        GroupSnapshot group = snapshot(resource);
        RehashStatus saved =
                resource.getStatus() == null ? null : resource.getStatus().rehash();

        if (mode(resource) != Mode.DISABLED) {
            guard(resource, group, saved, now);
        } else if (saved != null && group.leading()) {
            api.status().saveRehash(resource, null);
        }
    }

    private void guard(RedisClusterPlus resource, GroupSnapshot group, @Nullable RehashStatus saved, Instant now) {
        GuardMode guardMode = group.leading() || viewedAt.plus(LATELY).isAfter(now) ? guardMode(resource) : null;
        List<? extends ReplicaSet> all = group.topology().replicaSets();
        List<? extends ReplicaSet> parts =
                all.stream().filter(part -> !part.members().isEmpty()).toList();
        List<RehashStatus> verdicts = new ArrayList<>();
        List<RehashStatus.Raise> raises = new ArrayList<>();
        parts.forEach(part -> {
            OptionalInt shard = part.shard();
            ShardGuard guard =
                    shards.computeIfAbsent(shard, it -> new ShardGuard(names.ofShard(it), client, fitExecutor));
            raises.addAll(guard.step(guardMode, members(resource, part), saved, now)
                    .map(RehashStatus::raises)
                    .orElseGet(() -> Stream.ofNullable(saved)
                            .flatMap(it -> it.raiseOf(shard).stream())
                            .toList()));
            guard.verdict().ifPresent(verdicts::add);
        });
        shards.keySet().retainAll(all.stream().map(ReplicaSet::shard).toList());
        if (!group.leading()) {
            return;
        }
        // A pod that has just begun to judge must not call off a risk because another shard's verdict came first.
        boolean complete =
                verdicts.size() == parts.size() || saved == null || !saved.atRisk() || !raises.equals(saved.raises());
        if (!verdicts.isEmpty() && complete) {
            Changes changes = new Changes(saved, Overall.of(verdicts, raises, saved));
            if (changes.worthSaving(savedAt, now)) {
                api.status().saveRehash(resource, changes.after());
                savedAt = now;
                changes.notices().forEach(api::recordEvent);
            }
        }
        shards.values().forEach(shard -> shard.store().saveIfDue(shard.guard().history(), now));
    }

    private List<GuardedMember> members(RedisClusterPlus resource, ReplicaSet group) {
        RedisConfig config = RedisConfig.of(resource.getSpec());
        MemberState master = group.master().orElse(null);
        return caches.all(Pod.class, names).stream()
                .flatMap(pod -> group.member(pod.getMetadata().getUid()).stream()
                        .map(member -> {
                            long limit = PodStates.redisMemoryLimit(pod);
                            boolean tuned = member.report()
                                    .map(MemberReport::assignment)
                                    .filter(assignment -> assignment.tuning().equals(member.tuning()))
                                    .isPresent();
                            return new GuardedMember(
                                    member.name(),
                                    member.equals(master),
                                    limit,
                                    RaisedLimit.configured(config.liveWithin(limit), limit),
                                    tuned ? member.tuning().settings() : null,
                                    member.report().map(MemberReport::keyspace).orElse(null));
                        }))
                .toList();
    }

    private static GuardMode guardMode(RedisClusterPlus resource) {
        if (mode(resource) != Mode.AUTO) {
            return GuardMode.WARN;
        }
        return resource.getSpec().onHold() ? GuardMode.PAUSED : GuardMode.AUTO;
    }

    private static Mode mode(RedisClusterPlus resource) {
        return resource.getSpec().rehashGuard().mode();
    }
}
