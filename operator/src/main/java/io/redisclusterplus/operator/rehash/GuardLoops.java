package io.redisclusterplus.operator.rehash;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.quarkus.runtime.ShutdownEvent;
import io.redisclusterplus.operator.failover.FailoverSupervisor;
import io.redisclusterplus.operator.guard.ModelFitExecutor;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.objects.Names;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** Every group's {@link GuardLoop}. */
@Singleton
public final class GuardLoops {
    private static final Duration TIME_TO_SAVE = Duration.ofSeconds(5);
    private static final int SAVES_AT_ONCE = 8;

    private final KubernetesClient client;
    private final ModelFitExecutor fitExecutor = new ModelFitExecutor();
    private final Map<String, GuardLoop> loops = new ConcurrentHashMap<>();

    public GuardLoops(KubernetesClient client) {
        this.client = client;
    }

    /** Starts a group's loop, unless it runs. */
    public void watch(Names names, Caches caches, FailoverSupervisor supervisor, Clock clock) {
        loops.computeIfAbsent(names.key(), key -> {
            GuardLoop loop = new GuardLoop(names, caches, supervisor, client, fitExecutor, clock);
            Thread.ofVirtual().name("guard-" + names.group()).start(() -> {
                try {
                    loop.run();
                } finally {
                    loops.remove(key);
                }
            });
            return loop;
        });
    }

    public Collection<GuardLoop> loops() {
        return List.copyOf(loops.values());
    }

    /** Runs before the SDK stops, since that closes the client. */
    void saveHistories(@Observes @Priority(1) ShutdownEvent event) throws InterruptedException {
        ExecutorService saves =
                Executors.newFixedThreadPool(SAVES_AT_ONCE, Thread.ofVirtual().factory());
        loops().forEach(loop -> saves.execute(loop::saveHistory));
        saves.shutdown();
        if (!saves.awaitTermination(TIME_TO_SAVE.toSeconds(), TimeUnit.SECONDS)) {
            saves.shutdownNow();
        }
    }
}
