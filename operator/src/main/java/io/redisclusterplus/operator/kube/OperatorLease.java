package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElector;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Elects the operator pod that writes objects and status.
 *
 * <p>The SDK's own election ends the process when the lease is lost. Here a pod just stops leading and stands again,
 * because both pods watch for failures all the time, and an outage of the API server must not put them in a crash loop.
 */
@Singleton
public final class OperatorLease {
    private static final Logger LOG = LoggerFactory.getLogger(OperatorLease.class);
    private static final Duration LEASE = Duration.ofSeconds(10);
    private static final Duration RENEW_WITHIN = Duration.ofSeconds(7);
    private static final Duration RETRY = Duration.ofSeconds(2);

    private final KubernetesClient client;
    private final OperatorConfig config;
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile boolean leading;
    private volatile boolean stopping;
    private volatile @Nullable CompletableFuture<?> candidacy;

    public OperatorLease(KubernetesClient client, OperatorConfig config) {
        this.client = client;
        this.config = config;
    }

    public boolean leading() {
        return leading;
    }

    /** Runs {@code listener} whenever this pod starts or stops leading. */
    public void onChange(Runnable listener) {
        listeners.add(listener);
    }

    public void start(@Observes StartupEvent event) {
        config.lease().ifPresentOrElse(lease -> Thread.ofVirtual().start(() -> stand(lease)), () -> lead(true));
    }

    private void stand(String lease) {
        while (!stopping) {
            try {
                CompletableFuture<?> running = elector(lease).start();
                candidacy = running;
                running.join();
            } catch (RuntimeException e) {
                LOG.debug("Out of the election: {}", e.getMessage());
            }
            lead(false);
            LockSupport.parkNanos(RETRY.toNanos());
        }
    }

    private LeaderElector elector(String lease) {
        return client.leaderElector()
                .withConfig(new LeaderElectionConfigBuilder()
                        .withName(lease)
                        .withLock(new LeaseLock(client.getNamespace(), lease, config.podName()))
                        .withLeaseDuration(LEASE)
                        .withRenewDeadline(RENEW_WITHIN)
                        .withRetryPeriod(RETRY)
                        .withReleaseOnCancel(true)
                        .withLeaderCallbacks(new LeaderCallbacks(() -> lead(true), () -> lead(false), leader -> {}))
                        .build())
                .build();
    }

    private void lead(boolean now) {
        boolean changed = leading != now;
        leading = now;
        if (changed) {
            LOG.info(now ? "Leading" : "No longer leading");
            listeners.forEach(Runnable::run);
        }
    }

    /** Gives the lease up, so that the other pod need not wait for it to run out. */
    void stop(@Observes @Priority(0) ShutdownEvent event) {
        stopping = true;
        CompletableFuture<?> running = candidacy;
        if (running != null) {
            running.cancel(true);
        }
    }
}
