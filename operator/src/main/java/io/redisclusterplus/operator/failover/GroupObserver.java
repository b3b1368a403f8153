package io.redisclusterplus.operator.failover;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.Import;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.guard.RaisedLimit;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.PodTemplates;
import io.redisclusterplus.operator.objects.RedisConfig;
import io.redisclusterplus.operator.objects.RedisUsers;
import io.redisclusterplus.operator.observe.MemberChannel;
import io.redisclusterplus.operator.observe.PodStates;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import io.redisclusterplus.wire.TransportPolicy;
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
    private final Runnable onNews;
    private final Map<String, MemberChannel> channels = new HashMap<>();
    private volatile @Nullable Credentials credentials;
    private @Nullable Wanted wanted;
    private String secretVersion = "";
    private boolean closed;

    /** What follows from one generation of the spec and one version of the Secret. */
    private record Wanted(
            long generation,
            Map<OptionalInt, String> templates,
            RedisConfig config,
            List<RedisUser> users,
            DataPlan plan) {}

    GroupObserver(Caches caches, Images images, Clock clock, Runnable onNews) {
        this.clock = clock;
        this.caches = caches;
        this.images = images;
        this.onNews = onNews;
    }

    /** The last that were seen. They outlive their Secret, so deleting that does not lock the operator out. */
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
        Wanted now = wantedBy(names);
        FailoverTimeout timeout = resource.getSpec().onHold()
                ? FailoverTimeout.of(
                        intent.timeouts() == null ? null : intent.timeouts().seconds())
                : new FailoverTimeout(resource.getSpec().failoverTimeoutSeconds());
        List<MemberState> members = caches.all(Pod.class, names).stream()
                .filter(pod -> pod.getMetadata()
                        .getName()
                        .matches(names.ofShard(PodStates.shardOf(pod)).workload() + "-\\d{1,4}"))
                .map(pod -> member(names, pod, now, timeout))
                .sorted(Comparator.comparingInt(
                                (MemberState member) -> member.pod().shard().orElse(0))
                        .thenComparingInt(member -> member.pod().ordinal()))
                .toList();
        Set<String> uids = members.stream().map(member -> member.pod().uid()).collect(Collectors.toSet());
        List.copyOf(channels.keySet()).stream()
                .filter(uid -> !uids.contains(uid))
                .forEach(this::closeChannel);
        String routedTo = caches.named(Service.class, names, names.masterService())
                .map(service -> service.getSpec().getSelector().getOrDefault(Names.POD_NAME_LABEL, ""))
                .orElse(null);
        String requested = resource.getMetadata().getAnnotations().get(WellKnown.SWITCHOVER_ANNOTATION);
        int replicas = resource.getSpec().replicas();
        DataPlan plan = now.plan();
        if (resource.getSpec().onHold()) {
            requested = null;
            Sharding sharding = intent.sharding();
            plan = new DataPlan(
                    sharding == null ? plan.shards() : Math.max(2, sharding.shards()),
                    plan.volumes(),
                    plan.restoring(),
                    plan.upstream());
            replicas = caches.named(
                            StatefulSet.class,
                            names,
                            names.ofShard(names.mode().firstShard()).workload())
                    .map(set -> Math.max(0, set.getSpec().getReplicas() - 1))
                    .orElse(replicas);
        }
        return new GroupSnapshot(replicas, intent, members, requested, routedTo, leading, plan);
    }

    synchronized boolean hasChannels() {
        return !channels.isEmpty();
    }

    synchronized void offer(Assignment assignment) {
        Optional.ofNullable(channels.get(assignment.podUid())).ifPresent(channel -> channel.offer(assignment));
    }

    private Wanted wantedBy(Names names) {
        long generation = names.resource().getMetadata().getGeneration();
        if (wanted == null || wanted.generation() != generation) {

            RedisClusterPlusSpec spec = names.resource().getSpec();
            Import source = spec.importFrom();
            DataPlan plan = new DataPlan(
                    spec.shardCount(),
                    spec.storage() != null,
                    spec.restore() != null,
                    source == null
                            ? null
                            : new Assignment.Upstream(
                                    new Address(source.host(), source.port()), source.tls(), source.cutOver()));
            wanted = new Wanted(
                    generation,
                    new HashMap<>(),
                    RedisConfig.of(spec),
                    credentials()
                            .map(known -> RedisUsers.of(spec, known.passwords()))
                            .orElse(List.of()),
                    plan);
        }
        return wanted;
    }

    /** While the group is paused, each member is wanted as it is. */
    private MemberState member(Names names, Pod pod, Wanted wanted, FailoverTimeout timeout) {
        RedisClusterPlusSpec spec = names.resource().getSpec();
        long limit = PodStates.redisMemoryLimit(pod);
        PodState state = PodStates.of(
                pod, spec.onHold() ? PodTemplates.fingerprint(pod.getMetadata()) : wantedTemplate(names, pod, wanted));
        Optional<MemberChannel> channel = channelTo(names, state, timeout);
        Optional<MemberChannel.Heard> heard = channel.map(MemberChannel::heard);
        Assignment.Tuning tuning = heard.filter(any -> spec.onHold())
                .map(MemberChannel.Heard::report)
                .map(MemberReport::assignment)
                .map(Assignment::tuning)
                .orElseGet(() -> new Assignment.Tuning(
                        TransportPolicy.valueOf(spec.sync().transport().name()),
                        spec.sync().maxLagSeconds(),
                        wanted.users(),
                        RaisedLimit.over(
                                wanted.config().liveWithin(limit), limit, PodStates.shardOf(pod), names.resource()),
                        timeout.unlessDefault()));
        channel.ifPresent(open -> open.scaleTo(tuning.timeout()));
        boolean shouldAnswer = heard.map(MemberChannel.Heard::report).isPresent()
                || PodStates.sidecarStartedAt(pod)
                        .filter(at -> at.plus(timeout.scale(TIME_TO_LISTEN)).isBefore(clock.instant()))
                        .isPresent();
        String linkError = channel.filter(any -> shouldAnswer)
                .flatMap(MemberChannel::error)
                .orElse(null);
        return heard.map(last -> new MemberState(
                        state, last.report(), Duration.ofNanos(System.nanoTime() - last.at()), tuning, linkError))
                .orElseGet(() -> new MemberState(
                        state, null, tuning.timeout().scale(MemberState.UNREACHABLE_AFTER), tuning, null));
    }

    /** A spec that no pod can be made from must not stop a failover. The reconciler reports it. */
    private String wantedTemplate(Names names, Pod pod, Wanted wanted) {
        try {
            return wanted.templates()
                    .computeIfAbsent(
                            PodStates.shardOf(pod),
                            shard -> PodTemplates.fingerprint(PodTemplates.of(names.ofShard(shard), images)
                                    .getMetadata()));
        } catch (RuntimeException e) {
            return PodTemplates.fingerprint(pod.getMetadata());
        }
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
                        onNews)));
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
