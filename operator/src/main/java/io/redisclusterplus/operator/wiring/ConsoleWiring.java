package io.redisclusterplus.operator.wiring;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.RehashGuard;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.operator.console.ConsoleServer;
import io.redisclusterplus.operator.console.Groups;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.guard.Guard;
import io.redisclusterplus.operator.rehash.GuardLoop;
import io.redisclusterplus.operator.rehash.GuardLoops;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Starts the web console, and shows it the groups as their guards' loops see them. */
@Singleton
public final class ConsoleWiring implements Groups {
    private final GuardLoops guards;
    private final KubernetesClient client;
    private @Nullable ConsoleServer server;

    public ConsoleWiring(GuardLoops guards, KubernetesClient client) {
        this.guards = guards;
        this.client = client;
    }

    void start(@Observes StartupEvent event) {
        try {
            server = new ConsoleServer(WellKnown.CONSOLE_PORT, this, client);
        } catch (IOException e) {
            LoggerFactory.getLogger(ConsoleWiring.class).warn("The console is not served: {}", e.getMessage());
        }
    }

    void stop(@Observes ShutdownEvent event) {
        Optional.ofNullable(server).ifPresent(ConsoleServer::close);
    }

    @Override
    public List<RedisClusterPlus> all() {
        return guards.loops().stream().flatMap(loop -> loop.resource().stream()).toList();
    }

    @Override
    public Optional<Group> find(String namespace, String name) {
        return guards.loops().stream()
                .flatMap(loop -> loop
                        .resource()
                        .filter(it -> it.getMetadata().getNamespace().equals(namespace)
                                && it.getMetadata().getName().equals(name))
                        .map(resource -> view(loop, resource))
                        .stream())
                .findFirst();
    }

    /** Of a sharded group, it has the history of the shard that the guard's verdict is about. */
    private static Group view(GuardLoop loop, RedisClusterPlus resource) {
        GroupSnapshot snapshot = loop.snapshot(resource);
        int shard = Optional.ofNullable(resource.getStatus())
                .map(RedisClusterPlusStatus::rehash)
                .map(RehashStatus::next)
                .flatMap(next -> snapshot.members().stream()
                        .filter(member -> member.name().equals(next.member()))
                        .findFirst())
                .map(member -> member.pod().shard())
                .orElse(snapshot.sharded() ? 0 : -1);
        Optional<Guard> guard =
                loop.view(shard).filter(any -> resource.getSpec().rehashGuard().mode() != RehashGuard.Mode.DISABLED);
        return new Group(
                resource,
                snapshot,
                shard,
                guard.map(Guard::history).orElseGet(History::new),
                guard.flatMap(Guard::outlook));
    }
}
