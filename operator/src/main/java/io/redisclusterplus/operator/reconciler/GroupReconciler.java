package io.redisclusterplus.operator.reconciler;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Metrics;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.operator.backup.Restores;
import io.redisclusterplus.operator.failover.FailoverSupervisor;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.CachesStoppedException;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.OperatorConfig;
import io.redisclusterplus.operator.kube.OperatorLease;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.rehash.GuardLoops;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives every group a {@link FailoverSupervisor}, and on the leading operator pod runs a {@link ReconcilePass} over it.
 */
@ControllerConfiguration(name = "rcp-operator", generationAwareEventProcessing = false)
public class GroupReconciler implements Reconciler<RedisClusterPlus> {
    private static final Logger LOG = LoggerFactory.getLogger(GroupReconciler.class);
    private static final Duration WHILE_CHANGING = Duration.ofMillis(500);
    private static final Duration WHILE_READY = Duration.ofSeconds(2);
    private static final Duration WHILE_NOTHING_RUNS = Duration.ofSeconds(10);

    private final Images images;
    private final OperatorLease lease;
    private final GuardLoops guards;
    private final Restores restores;
    private final Clock clock = Clock.systemUTC();
    private final Map<String, GroupRuntime> groups = new ConcurrentHashMap<>();
    private volatile @Nullable Caches caches;

    public GroupReconciler(GuardLoops guards, OperatorConfig config, OperatorLease lease, Restores restores) {
        this.restores = restores;
        images = config.images();
        this.lease = lease;
        this.guards = guards;
        Gauge.builder("rcp_operator_leading", () -> lease.leading() ? 1 : 0)
                .description("Whether this pod holds the Lease")
                .register(Metrics.globalRegistry);
    }

    @Override
    public List<EventSource<?, RedisClusterPlus>> prepareEventSources(EventSourceContext<RedisClusterPlus> context) {
        Caches prepared = new Caches(context);
        caches = prepared;
        return prepared.eventSources();
    }

    @Override
    public UpdateControl<RedisClusterPlus> reconcile(RedisClusterPlus resource, Context<RedisClusterPlus> context) {
        if (resource.isMarkedForDeletion()) {
            return UpdateControl.noUpdate();
        }
        Names names = new Names(resource);
        GroupApi api = new GroupApi(context.getClient(), names, clock);
        GroupRuntime runtime = groups.computeIfAbsent(names.key(), key -> supervise(names, api));
        runtime.supervisor().wake();
        guards.watch(names, requireNonNull(caches), runtime.supervisor(), clock);
        if (!lease.leading()) {
            runtime.gauges().close();
        }
        Duration pause = WHILE_CHANGING;
        try {
            pause = lease.leading()
                    ? pauseAfter(
                            new ReconcilePass(names, context, requireNonNull(caches), runtime, api, clock.instant())
                                    .run(images, restores))
                    : WHILE_READY;
        } catch (CachesStoppedException e) {
            return UpdateControl.noUpdate();
        } catch (KubernetesClientException e) {
            // The SDK's retries would run out; the next pass comes anyway.
            LOG.warn("{}/{}: could not write the status: {}", names.namespace(), names.group(), e.getMessage());
        }
        return UpdateControl.<RedisClusterPlus>noUpdate().rescheduleAfter(pause);
    }

    /**
     * A pass is also run whenever one of the group's objects changes, and only that can help pods that have no node.
     */
    private static Duration pauseAfter(RedisClusterPlusStatus status) {
        GroupCondition ready = status.condition("Ready").orElseThrow();
        boolean nothingRuns = ready.reason().equals("Unschedulable")
                && status.members().stream().allMatch(member -> member.message() != null);
        return nothingRuns ? WHILE_NOTHING_RUNS : ready.holds() ? WHILE_READY : WHILE_CHANGING;
    }

    private GroupRuntime supervise(Names names, GroupApi api) {
        FailoverSupervisor supervisor =
                new FailoverSupervisor(names, requireNonNull(caches), api, images, lease::leading, clock);
        GroupGauges gauges = new GroupGauges();
        Thread.ofVirtual().name("supervisor-" + names.group()).start(() -> {
            try {
                supervisor.run();
            } finally {
                groups.remove(names.key());
                gauges.retire();
            }
        });
        return new GroupRuntime(supervisor, gauges, new ConcurrentHashMap<>());
    }
}
