package io.redisclusterplus.operator.failover;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.Import;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.guard.RaisedLimit;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.PodTemplates;
import io.redisclusterplus.operator.objects.RedisConfig;
import io.redisclusterplus.operator.objects.RedisResources;
import io.redisclusterplus.operator.objects.RedisUsers;
import io.redisclusterplus.operator.observe.PodStates;
import io.redisclusterplus.operator.observe.Revisions;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.RedisUser;
import io.redisclusterplus.wire.TransportPolicy;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What follows from one generation of the spec and one version of the Secret. It is worked out once, not for each
 * snapshot.
 */
final class WantedState {
    private final Names names;
    private final Images images;
    private final RedisConfig config;
    private final RedisResources resources;
    private final List<RedisUser> users;
    private final DataPlan plan;
    private final Map<String, String> tlsSettings;
    private final Map<OptionalInt, Optional<String>> templates = new HashMap<>();

    WantedState(Names names, Images images, Optional<Credentials> credentials) {
        this.names = names;
        this.images = images;
        RedisClusterPlusSpec spec = names.resource().getSpec();
        config = RedisConfig.of(spec);
        resources = RedisResources.wanted(names);
        users = credentials.map(known -> RedisUsers.of(spec, known.passwords())).orElse(List.of());
        tlsSettings = credentials
                .filter(any -> spec.tls() != null)
                .map(known -> Map.of(Credentials.CLIENT_CERTIFICATES_KEY, known.clientCertificates()))
                .orElse(Map.of());
        Import source = spec.importFrom();
        plan = new DataPlan(
                spec.shardCount(),
                spec.volumes().isPresent(),
                spec.restore() != null,
                source == null
                        ? null
                        : new Assignment.Upstream(
                                new Address(source.host(), source.port()), source.tls(), source.cutOver()));
    }

    boolean isFor(RedisClusterPlus resource) {
        return resource.getMetadata()
                .getGeneration()
                .equals(names.resource().getMetadata().getGeneration());
    }

    DataPlan plan() {
        return plan;
    }

    /** A spec that no pod can be made from must not stop a failover. The reconciler reports it. */
    PodState.Revision revisionOf(Pod pod, Optional<StatefulSet> workload, Instant now) {
        return templates
                .computeIfAbsent(PodStates.shardOf(pod), this::fingerprint)
                .map(wanted -> Revisions.of(pod, wanted, resources, workload, now))
                .orElseGet(() -> Revisions.unchanged(pod));
    }

    private Optional<String> fingerprint(OptionalInt shard) {
        try {
            return Optional.of(PodTemplates.fingerprint(
                    PodTemplates.of(names.ofShard(shard), images).getMetadata()));
        } catch (RuntimeException e) {
            return Optional.empty();
        }
    }

    /**
     * For one pod.
     *
     * @param resource as it is now, since the rehash guard's raise is in its status
     * @param smallestLimit the least memory that a member of its replica set has
     */
    Assignment.Tuning tuning(RedisClusterPlus resource, Pod pod, long smallestLimit, FailoverTimeout timeout) {
        RedisClusterPlusSpec spec = resource.getSpec();
        long limit = PodStates.redisMemoryLimit(pod);
        Map<String, String> settings = settings(resource, pod, limit);
        settings.putAll(tlsSettings);
        Map<String, String> chosen = config.liveWithin(limit);
        Assignment.Maxmemory maxmemory = maxmemoryIn(settings)
                .map(bytes -> new Assignment.Maxmemory(
                        bytes,
                        smallestLimit < limit
                                ? maxmemoryIn(settings(resource, pod, smallestLimit))
                                        .orElse(bytes)
                                : bytes,
                        RaisedLimit.configured(chosen, limit) + ", "
                                + spec.rehashGuard().mode(),
                        chosen.containsKey(Assignment.Maxmemory.SETTING)))
                .orElse(null);
        return new Assignment.Tuning(
                TransportPolicy.valueOf(spec.sync().transport().name()),
                spec.sync().maxLagSeconds(),
                users,
                settings,
                timeout.unlessDefault(),
                maxmemory);
    }

    private Map<String, String> settings(RedisClusterPlus resource, Pod pod, long limit) {
        return RedisConfig.withDerived(
                RaisedLimit.over(config.liveWithin(limit), limit, PodStates.shardOf(pod), resource), limit);
    }

    private static Optional<Long> maxmemoryIn(Map<String, String> settings) {
        return RedisConfig.amount(settings.getOrDefault(Assignment.Maxmemory.SETTING, "")).stream()
                .mapToObj(Math::round)
                .findFirst();
    }
}
