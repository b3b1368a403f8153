package io.redisclusterplus.operator.wiring;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.model.annotation.Group;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.RehashGuard;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.operator.console.ConsoleRoutes;
import io.redisclusterplus.operator.console.Groups;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.guard.Guard;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.rehash.GuardLoop;
import io.redisclusterplus.operator.rehash.GuardLoops;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** Adds the web console to Quarkus, and shows it the groups as their guards' loops see them. */
@Singleton
public final class ConsoleWiring implements Groups {
    private final GuardLoops guards;
    private final KubernetesClient client;

    public ConsoleWiring(GuardLoops guards, KubernetesClient client) {
        this.guards = guards;
        this.client = client;
    }

    void addRoutes(@Observes Router router) throws IOException {
        new ConsoleRoutes(this, client).addTo(router);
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
        OptionalInt shard = Optional.ofNullable(resource.getStatus())
                .map(RedisClusterPlusStatus::rehash)
                .map(RehashStatus::next)
                .flatMap(next -> snapshot.members().stream()
                        .filter(member -> member.name().equals(next.member()))
                        .findFirst())
                .map(member -> member.pod().shard())
                .orElse(new Names(resource).mode().firstShard());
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
