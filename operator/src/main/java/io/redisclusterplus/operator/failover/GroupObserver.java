package io.redisclusterplus.operator.failover;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.operator.decision.DataPlanBuilder;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.OperatorTimings;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.MemberClaim;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.observe.EpochClock;
import io.redisclusterplus.operator.observe.MemberChannel;
import io.redisclusterplus.operator.observe.PodStates;
import io.redisclusterplus.operator.observe.Revisions;
import io.redisclusterplus.operator.observe.UnsupportedPods;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import java.time.Clock;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Keeps a channel to each of a group's sidecars, and takes snapshots without waiting for any of them. */
final class GroupObserver implements AutoCloseable {
    /** A sidecar that has run for this long without ever answering is not merely starting. */
    private static final Duration TIME_TO_LISTEN = Duration.ofSeconds(10);

    private final Caches caches;
    private final Images images;
    private final Clock clock;
    private final MemberChannel.Listener listener;
    private final Map<String, MemberChannel> channels = new HashMap<>();
    private final EpochClock epochClock = new EpochClock();
    private volatile @Nullable Credentials credentials;
    private @Nullable WantedState wanted;
    private String secretVersion = "";
    private boolean closed;

    GroupObserver(Caches caches, Images images, Clock clock, MemberChannel.Listener listener) {
        this.clock = clock;
        this.caches = caches;
        this.images = images;
        this.listener = listener;
    }

    /** The last credentials seen. They outlive their Secret, so deleting that does not lock the operator out. */
    Optional<Credentials> credentials() {
        return Optional.ofNullable(credentials);
    }

    synchronized GroupSnapshot snapshot(RedisClusterPlus resource, Intent intent, boolean leading) {
        Names names = new Names(resource);
        caches.named(Secret.class, names, names.internalSecret())
                .filter(secret -> !secret.getMetadata().getResourceVersion().equals(secretVersion))
                .ifPresent(secret -> {
                    secretVersion = secret.getMetadata().getResourceVersion();
                    credentials = Credentials.in(secret).orElse(credentials);
                    wanted = null;
                });
        if (wanted == null || !wanted.isFor(resource)) {
            wanted = new WantedState(names, images, credentials());
        }
        WantedState now = wanted;
        FailoverTimeout timeout = resource.getSpec().onHold()
                ? FailoverTimeout.of(
                        intent.timeouts() == null ? null : intent.timeouts().seconds())
                : new FailoverTimeout(resource.getSpec().failoverTimeoutSeconds());
        List<Pod> pods = caches.all(Pod.class, names).stream()
                .filter(pod -> pod.getMetadata()
                        .getName()
                        .matches(names.ofShard(PodStates.shardOf(pod)).workload() + "-\\d{1,4}"))
                .toList();
        Map<OptionalInt, Long> smallest = pods.stream()
                .filter(pod -> !pod.isMarkedForDeletion())
                .collect(Collectors.toMap(PodStates::shardOf, PodStates::redisMemoryLimit, Math::min));
        List<MemberState> members = pods.stream()
                .map(pod ->
                        member(names, pod, now, smallest.getOrDefault(PodStates.shardOf(pod), Long.MAX_VALUE), timeout))
                .sorted(Comparator.comparingInt(
                                (MemberState member) -> member.pod().shard().orElse(0))
                        .thenComparingInt(member -> member.pod().ordinal()))
                .toList();
        Set<String> uids = members.stream().map(member -> member.pod().uid()).collect(Collectors.toSet());
        List.copyOf(channels.keySet()).stream()
                .filter(uid -> !uids.contains(uid))
                .forEach(this::closeChannel);
        String routedTo = routedTo(names);
        Duration age = epochClock.age(intent, System.nanoTime());
        RedisClusterPlusSpec spec = resource.getSpec();
        // Volumes are added one pod at a time, and a pod that lacks one must not simply stop.
        boolean allMounted = pods.stream().allMatch(MemberClaim::isMountedBy);
        DataPlan plan = now.plan().with(spec.hibernates() && allMounted, claims(names));
        if (spec.onHold()) {
            int replicas = caches.workload(names, names.mode().firstShard())
                    .map(set -> Math.max(0, set.getSpec().getReplicas() - 1))
                    .orElse(spec.replicas());
            DataPlan paused = whilePaused(plan, names, intent, pods);
            return new GroupSnapshot(replicas, intent, members, null, routedTo, leading, paused, age);
        }
        String requested = resource.getMetadata().getAnnotations().get(WellKnown.SWITCHOVER_ANNOTATION);
        return new GroupSnapshot(spec.replicas(), intent, members, requested, routedTo, leading, plan, age);
    }

    private @Nullable String routedTo(Names names) {
        return caches.named(Service.class, names, names.masterService())
                .map(service -> service.getSpec().getSelector())
                .map(selector -> names.uid().equals(selector.get(Names.UID_LABEL))
                        ? selector.getOrDefault(Names.POD_NAME_LABEL, "")
                        : "")
                .orElse(null);
    }

    /** A paused group with volumes that somebody has scaled to nothing stops as if it hibernated. */
    private DataPlan whilePaused(DataPlan plan, Names names, Intent intent, List<Pod> pods) {
        boolean volumes = plan.volumes() && pods.stream().allMatch(MemberClaim::isMountedBy);
        boolean stopping = volumes
                && pods.stream().allMatch(Pod::isMarkedForDeletion)
                && caches.all(StatefulSet.class, names).stream()
                        .allMatch(set -> set.getSpec().getReplicas() == 0 || set.isMarkedForDeletion());
        Sharding sharding = intent.sharding();
        int shards = sharding == null ? plan.shards() : Math.max(2, sharding.shards());
        return DataPlanBuilder.builder(plan.withShards(shards))
                .volumes(volumes)
                .hibernate(stopping)
                .build();
    }

    private DataPlan.Claims claims(Names names) {
        List<MemberClaim> claims = names.resource().getSpec().volumes().isEmpty() ? List.of() : caches.claims(names);
        return new DataPlan.Claims(
                claims.stream().collect(Collectors.toMap(MemberClaim::shard, claim -> claim.ordinal() + 1, Math::max)),
                claims.stream()
                        .anyMatch(claim -> !names.resourceUid()
                                .equals(claim.claim().getMetadata().getLabels().get(Names.UID_LABEL))));
    }

    synchronized void offer(Assignment assignment) {
        Optional.ofNullable(channels.get(assignment.podUid())).ifPresent(channel -> channel.offer(assignment));
    }

    /** While the group is paused, each member is wanted as it is. */
    private MemberState member(Names names, Pod pod, WantedState wanted, long smallestLimit, FailoverTimeout timeout) {
        RedisClusterPlusSpec spec = names.resource().getSpec();
        PodState state = PodStates.of(
                pod,
                spec.onHold()
                        ? Revisions.unchanged(pod)
                        : wanted.revisionOf(pod, caches.workload(names, PodStates.shardOf(pod)), clock.instant()),
                clock.instant());
        Optional<MemberChannel> channel =
                UnsupportedPods.includes(pod) ? Optional.empty() : channelTo(names, state, timeout);
        Optional<MemberChannel.Heard> heard = channel.map(MemberChannel::heard);

        Assignment.Tuning tuning = heard.filter(any -> spec.onHold())
                .map(MemberChannel.Heard::report)
                .map(MemberReport::assignment)
                .map(Assignment::tuning)
                .orElseGet(() -> wanted.tuning(names.resource(), pod, smallestLimit, timeout));
        channel.ifPresent(open -> open.scaleTo(tuning.timeout()));
        boolean shouldAnswer = heard.map(MemberChannel.Heard::report).isPresent()
                || PodStates.sidecarStartedAt(pod)
                        .filter(at -> at.plus(timeout.scale(TIME_TO_LISTEN)).isBefore(clock.instant()))
                        .isPresent();
        String linkError = channel.filter(any -> shouldAnswer)
                .flatMap(MemberChannel::error)
                .orElse(null);
        return heard.map(last ->
                        new MemberState(state, last.report(), last.silence(System.nanoTime()), tuning, linkError))
                .orElseGet(() -> new MemberState(
                        state, null, tuning.timeout().scale(OperatorTimings.UNREACHABLE_AFTER), tuning, null));
    }

    private Optional<MemberChannel> channelTo(Names names, PodState pod, FailoverTimeout timeout) {
        MemberChannel channel = channels.get(pod.uid());
        if (channel != null && !channel.address().host().equals(pod.host())) {
            closeChannel(pod.uid());
        }
        String host = pod.host();
        if (host == null || credentials == null || closed) {
            return Optional.empty();
        }
        return Optional.of(channels.computeIfAbsent(
                pod.uid(),
                uid -> new MemberChannel(
                        uid,
                        new Address(host, PodContract.LINK_PORT),
                        () -> credentials()
                                .map(known -> new MemberChannel.Keys(
                                        known.identity(names),
                                        known.operatorKey(),
                                        names.resource().getSpec().tls() != null))
                                .orElseThrow(),
                        timeout,
                        listener)));
    }

    private void closeChannel(String podUid) {
        requireNonNull(channels.remove(podUid)).close();
    }

    @Override
    public synchronized void close() {
        closed = true;
        List.copyOf(channels.keySet()).forEach(this::closeChannel);
    }
}
