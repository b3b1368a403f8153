package io.redisclusterplus.operator.kube;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.client.informers.cache.Cache;
import io.javaoperatorsdk.operator.api.config.informer.InformerEventSourceConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.informer.InformerEventSource;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.objects.MemberClaim;
import io.redisclusterplus.operator.objects.Names;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** The SDK's informers, for the supervisors too, which run outside its passes. They hold labelled objects only. */
public final class Caches {
    private static final String BY_GROUP = "group";

    private final EventSourceContext<RedisClusterPlus> context;
    private final Map<Class<?>, InformerEventSource<?, RedisClusterPlus>> sources = new LinkedHashMap<>();

    /** {@code onChange} is told at once of each group whose objects change, even while a pass over it is under way. */
    public Caches(EventSourceContext<RedisClusterPlus> context, Consumer<ResourceID> onChange) {
        this.context = context;
        Stream.of(
                        Pod.class,
                        Service.class,
                        Secret.class,
                        StatefulSet.class,
                        PodDisruptionBudget.class,
                        PersistentVolumeClaim.class,
                        NetworkPolicy.class,
                        Deployment.class)
                .forEach(type -> watch(type, onChange));
    }

    private <T extends HasMetadata> void watch(Class<T> type, Consumer<ResourceID> onChange) {
        InformerEventSourceConfiguration<T> configuration = InformerEventSourceConfiguration.from(
                        type, RedisClusterPlus.class)
                .withNamespacesInheritedFromController()
                .withLabelSelector(WellKnown.CLUSTER_LABEL + "," + Names.UID_LABEL)
                .withSecondaryToPrimaryMapper(object -> {
                    onChange.accept(groupOf(object));
                    return Set.of(groupOf(object));
                })
                .build();
        InformerEventSource<T, RedisClusterPlus> source = new InformerEventSource<>(configuration, context);
        source.addIndexer(BY_GROUP, object -> List.of(key(groupOf(object))));
        sources.put(type, source);
    }

    private static ResourceID groupOf(HasMetadata object) {
        return new ResourceID(
                object.getMetadata().getLabels().get(WellKnown.CLUSTER_LABEL),
                object.getMetadata().getNamespace());
    }

    private static String key(ResourceID group) {
        return Cache.namespaceKeyFunc(group.getNamespace().orElseThrow(), group.getName());
    }

    public List<EventSource<?, RedisClusterPlus>> eventSources() {
        return List.copyOf(sources.values());
    }

    @SuppressWarnings("unchecked")
    private <T extends HasMetadata> InformerEventSource<T, RedisClusterPlus> source(Class<T> type) {
        return (InformerEventSource<T, RedisClusterPlus>) requireNonNull(sources.get(type));
    }

    /** The resource as it is now, unless it has been deleted, or has adopted another group since. */
    public Optional<RedisClusterPlus> latest(Names names) {
        return context.getPrimaryCache()
                .get(new ResourceID(names.group(), names.namespace()))
                .filter(resource -> new Names(resource).key().equals(names.key()) && !resource.isMarkedForDeletion());
    }

    public <T extends HasMetadata> List<T> all(Class<T> type, Names names) {
        return allWithGroupName(type, names).stream().filter(names::owns).toList();
    }

    /**
     * The group's objects, and those that an earlier resource of this name left. The SDK's own look-up would hash
     * every object whole, and supervisors ask up to ten times a second.
     */
    public <T extends HasMetadata> List<T> allWithGroupName(Class<T> type, Names names) {
        return read(type, source -> source.byIndex(BY_GROUP, key(ResourceID.fromResource(names.resource()))));
    }

    public Optional<StatefulSet> workload(Names names, OptionalInt shard) {
        return named(StatefulSet.class, names, names.ofShard(shard).workload());
    }

    /** That very pod, if it is still there. */
    public Optional<Pod> pod(Names names, PodState state) {
        return named(Pod.class, names, state.name())
                .filter(pod -> pod.getMetadata().getUid().equals(state.uid()));
    }

    public List<MemberClaim> claims(Names names) {
        return MemberClaim.among(allWithGroupName(PersistentVolumeClaim.class, names), names);
    }

    public <T extends HasMetadata> Optional<T> named(Class<T> type, Names names, String name) {
        return read(type, source -> source.get(new ResourceID(name, names.namespace())))
                .filter(names::owns);
    }

    /**
     * The SDK empties an informer when it stops it, and does not wait for readers. One that took that for the truth
     * would find the master's pod gone. An informer is marked as stopped first, so the check follows the look.
     */
    private <T extends HasMetadata, R> R read(
            Class<T> type, Function<InformerEventSource<T, RedisClusterPlus>, R> look) {
        InformerEventSource<T, RedisClusterPlus> source = source(type);
        R found = look.apply(source);
        if (!source.isRunning()) {
            throw new CachesStoppedException();
        }
        return found;
    }
}
