package io.redisclusterplus.operator.reconciler;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.config.ExecutorServiceManager;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Metrics;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.operator.backup.Restores;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.failover.FailoverPriority;
import io.redisclusterplus.operator.failover.FailoverSupervisor;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.CachesStoppedException;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.OperatorConfig;
import io.redisclusterplus.operator.kube.OperatorLease;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.NetworkPolicies;
import io.redisclusterplus.operator.rehash.GuardLoops;
import io.redisclusterplus.operator.status.StatusReport;
import io.redisclusterplus.operator.status.TokenStatus;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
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
    private static final Duration WHILE_POLLING = Duration.ofSeconds(5);
    private static final Duration WHILE_IDLE = Duration.ofSeconds(30);
    private static final Duration WHILE_NOTHING_RUNS = Duration.ofSeconds(10);

    private final Images images;
    private final OperatorConfig config;
    private final OperatorLease lease;
    private final GuardLoops guards;
    private final Restores restores;
    private final Clock clock = Clock.systemUTC();
    private final Map<ResourceID, GroupRuntime> groups = new ConcurrentHashMap<>();
    private final PassTrigger trigger = new PassTrigger();
    private final FailoverPriority priority = new FailoverPriority(clock);
    private volatile FailoverSupervisor.@Nullable Shared shared;

    public GroupReconciler(GuardLoops guards, OperatorConfig config, OperatorLease lease, Restores restores) {
        this.restores = restores;
        images = config.images();
        this.config = config;
        this.lease = lease;
        this.guards = guards;
        Gauge.builder("rcp_operator_leading", () -> lease.leading() ? 1 : 0)
                .description("Whether this pod holds the Lease")
                .register(Metrics.globalRegistry);
    }

    @Override
    public List<EventSource<?, RedisClusterPlus>> prepareEventSources(EventSourceContext<RedisClusterPlus> context) {
        Caches caches = new Caches(context, this::wake);
        shared = new FailoverSupervisor.Shared(
                caches, images, lease::leading, clock, priority, names -> trigger.fire(idOf(names)));
        letSdkTimerSleep(context);
        lease.onChange(() -> groups.keySet().forEach(this::wake));
        return Stream.<EventSource<?, RedisClusterPlus>>concat(caches.eventSources().stream(), Stream.of(trigger))
                .toList();
    }

    /** It is a pool with no core thread, whose one worker would wake every 10 ms to see whether it may end. */
    private static void letSdkTimerSleep(EventSourceContext<RedisClusterPlus> context) {
        ExecutorServiceManager executors =
                context.getControllerConfiguration().getConfigurationService().getExecutorServiceManager();
        if (executors.scheduledExecutorService() instanceof ThreadPoolExecutor pool) {
            pool.setKeepAliveTime(1, TimeUnit.MINUTES);
        }
    }

    private static ResourceID idOf(Names names) {
        return ResourceID.fromResource(names.resource());
    }

    private void wake(ResourceID group) {
        GroupRuntime runtime = groups.get(group);
        if (runtime != null) {
            runtime.supervisor().wake();
        }
    }

    @Override
    public UpdateControl<RedisClusterPlus> reconcile(RedisClusterPlus resource, Context<RedisClusterPlus> context) {
        Names names = new Names(resource);
        wake(idOf(names));
        if (resource.isMarkedForDeletion()) {
            return UpdateControl.noUpdate();
        }
        Caches caches = requireNonNull(shared).caches();
        GroupApi api = new GroupApi(context.getClient(), names, clock);
        GroupRuntime runtime = requireNonNull(groups.compute(
                idOf(names),
                (id, known) -> known != null && known.key().equals(names.key()) ? known : supervise(names, api)));
        guards.watch(names, caches, runtime.supervisor(), clock);
        trigger.arm(idOf(names));
        if (!lease.leading()) {
            runtime.gauges().close();
            return UpdateControl.<RedisClusterPlus>noUpdate().rescheduleAfter(WHILE_IDLE);
        }
        if (priority.holdsOthersBack()) {
            trigger.disarm(idOf(names));
            return UpdateControl.<RedisClusterPlus>noUpdate().rescheduleAfter(WHILE_CHANGING);
        }
        Duration pause = WHILE_CHANGING;
        try {
            RedisClusterPlusStatus status = new ReconcilePass(
                            names,
                            context,
                            caches,
                            runtime,
                            api,
                            config.policy(context.getClient().getNamespace()),
                            clock.instant())
                    .run(images, restores);
            pause = pauseAfter(
                    status,
                    runtime.supervisor(),
                    SecretReconciler.needsUnwatchedSecrets(names, caches) || NetworkPolicies.needsBusPolicy(names));
        } catch (CachesStoppedException e) {
            return UpdateControl.noUpdate();
        } catch (KubernetesClientException e) {
            // The SDK's retries would run out; the next pass comes anyway.
            LOG.warn("{}/{}: could not write the status: {}", names.namespace(), names.group(), e.getMessage());
        }
        if (pause.equals(WHILE_CHANGING)) {
            trigger.disarm(idOf(names));
        }
        return UpdateControl.<RedisClusterPlus>noUpdate().rescheduleAfter(pause);
    }

    /** A pass is also run when one of the group's objects changes, and when its supervisor has news. */
    private static Duration pauseAfter(RedisClusterPlusStatus status, FailoverSupervisor supervisor, boolean polls) {
        GroupCondition ready = status.condition("Ready").orElseThrow();
        if (status.condition(TokenStatus.TYPE).filter(token -> !token.holds()).isPresent() && ready.holds()) {
            return WHILE_READY;
        }
        if (ready.holds() || ready.reason().equals(StatusReport.SETTING_REFUSED)) {
            return supervisor.idle() ? supervisor.pause(WHILE_READY, polls ? WHILE_POLLING : WHILE_IDLE) : WHILE_READY;
        }
        boolean nothingRuns = Set.of(Problem.UNSCHEDULABLE, Problem.NO_VOLUME).contains(ready.reason())
                && status.members().stream().allMatch(member -> member.message() != null);
        return nothingRuns ? WHILE_NOTHING_RUNS : WHILE_CHANGING;
    }

    private GroupRuntime supervise(Names names, GroupApi api) {
        FailoverSupervisor supervisor = new FailoverSupervisor(names, api, requireNonNull(shared));
        GroupRuntime runtime = new GroupRuntime(
                names.key(), supervisor, new GroupGauges(), new ConcurrentHashMap<>(), new LimitDecreases());
        Thread.ofVirtual().name("supervisor-" + names.group()).start(() -> {
            try {
                supervisor.run();
            } finally {
                groups.computeIfPresent(idOf(names), (id, known) -> retire(id, known, supervisor));
                runtime.gauges().retire();
            }
        });
        return runtime;
    }

    /** A later resource of the same name may have taken its place. */
    private @Nullable GroupRuntime retire(ResourceID group, GroupRuntime known, FailoverSupervisor ended) {
        if (!known.supervisor().equals(ended)) {
            return known;
        }
        trigger.disarm(group);
        return null;
    }
}
