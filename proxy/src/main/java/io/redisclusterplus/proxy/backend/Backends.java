package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.spec.CommandTable;
import io.redisclusterplus.proxy.spec.HashSlot;
import io.redisclusterplus.proxy.topology.BackendAccess;
import io.redisclusterplus.proxy.topology.ProxyTimings;
import io.redisclusterplus.proxy.topology.RedisInstance;
import io.redisclusterplus.proxy.topology.ShardMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One event loop's view of the {@link ShardMap}: which of its backends serve which slot. */
public final class Backends {

    private final FlushBatcher batcher;
    private final BackendAccess access;

    private final Runnable onChange;
    private final Map<RedisInstance, Backend> backends = new HashMap<>();
    private ShardMap shardMap = ShardMap.UNKNOWN;
    private List<ShardRoute> routes = List.of(new ShardRoute(null, List.of(), HashSlot.NONE));
    private short[] routeOfSlot = {};
    private ShardRoute home = routes.getFirst();
    private boolean loneServer;
    private int epoch;

    /** {@code onChange} is told whenever a link has become ready or has ended. */
    public Backends(FlushBatcher batcher, BackendAccess access, Runnable onChange) {
        this.batcher = batcher;
        this.access = access;

        this.onChange = onChange;
    }

    /** Takes up what discovery has found, and says whether anything has changed. */
    public boolean follow(ShardMap next) {
        if (next.equals(shardMap)) {
            return false;
        }
        loneServer = next.isLoneServer();
        List<ShardMap.Shard> before = ownership(shardMap);
        shardMap = next;
        Set<RedisInstance> masters = next.masters().collect(Collectors.toSet());
        for (RedisInstance instance : masters) {
            if (!of(instance).isMaster() && !before.isEmpty()) {
                of(instance).suspectFence();
            }
        }
        backends.forEach((instance, backend) -> backend.setMaster(masters.contains(instance)));
        routes = next.shards().isEmpty()
                ? List.of(new ShardRoute(null, List.of(), HashSlot.NONE))
                : next.shards().stream().map(this::route).toList();
        if (!before.equals(ownership(next))) {
            epoch++;
            routeOfSlot = new short[next.cluster() ? HashSlot.COUNT : 0];
            for (int i = 0; i < next.shards().size(); i++) {
                short index = (short) i;
                next.shards().get(i).slots().stream().forEach(slot -> routeOfSlot[slot] = index);
            }
        }
        ShardRoute former = home;
        home = routes.stream()
                .filter(route -> route.master() == former.master())
                .findFirst()
                .orElseGet(() -> former.firstSlot() < 0 || routeOfSlot.length == 0
                        ? routes.getFirst()
                        : route(former.firstSlot()));
        replaceFailedHome();
        return true;
    }

    /** Moves the home only if its master has failed, since subscriptions move with it. Says whether it has moved. */
    public boolean replaceFailedHome() {
        Backend master = home.master();
        long now = batcher.now();
        if (master == null
                || !(master.instance().isDown() || master.instance().silence(now) > ProxyTimings.GIVE_UP_AFTER)) {
            return false;
        }
        Optional<ShardRoute> healthy =
                routes.stream().filter(route -> route.masterAnswers(now)).findFirst();
        healthy.ifPresent(route -> {
            home = route;
            epoch++;
            master.abandonLogins();
        });
        return healthy.isPresent();
    }

    private static List<ShardMap.Shard> ownership(ShardMap shardMap) {
        return shardMap.shards().stream()
                .map(shard -> new ShardMap.Shard(shard.master(), List.of(), shard.slots()))
                .toList();
    }

    private ShardRoute route(ShardMap.Shard shard) {
        return new ShardRoute(
                shard.master() == null ? null : of(shard.master()),
                shard.replicas().stream().map(this::of).toList(),
                shard.slots().nextSetBit(0));
    }

    private Backend of(RedisInstance instance) {
        return backends.computeIfAbsent(instance, key -> new Backend(key, this));
    }

    /** Changes whenever a slot, or what has no slot, has another master. */
    public int epoch() {
        return epoch;
    }

    public boolean isCluster() {
        return shardMap.cluster();
    }

    /** Whether there is one server, and none that could take its place. */
    public boolean isLoneServer() {
        return loneServer;
    }

    public CommandTable commands() {
        return shardMap.commands();
    }

    /** The shards. There is always one, though it may have no master. */
    public List<ShardRoute> routes() {
        return routes;
    }

    /**
     * One healthy shard, the home, takes what has no slot. The first takes the slots that nobody claims, of which it
     * will say who has them.
     */
    public ShardRoute route(int slot) {
        return slot < 0 || slot >= routeOfSlot.length ? home : routes.get(routeOfSlot[slot]);
    }

    /** Who checks a login or answers a PING: the home's master, or while that is down any member that answers. */
    public @Nullable Backend anyMember() {
        Backend master = home.master();
        if (master == null || !master.instance().isDown()) {
            return master;
        }
        return all().stream()
                .filter(backend -> backend.instance().answers(batcher.now()))
                .findFirst()
                .orElse(master);
    }

    public List<Backend> masters() {
        return routes.stream().map(ShardRoute::master).filter(Objects::nonNull).toList();
    }

    /** The masters, then the replicas. */
    public List<Backend> all() {
        return Stream.concat(masters().stream(), routes.stream().flatMap(route -> route.replicas().stream()))
                .toList();
    }

    /** The backend that a redirection names, if it has been discovered. */
    public @Nullable Backend namedIn(@Nullable ServerRefusal refusal) {
        RedisInstance instance = refusal == null ? null : shardMap.endpoints().get(refusal.endpoint());
        return instance == null || instance.isDown() ? null : of(instance);
    }

    /** The backend of one Redis process, if it has been discovered. */
    public Optional<Backend> running(String runId) {
        return shardMap.endpoints().values().stream()
                .filter(instance -> instance.runId().equals(runId))
                .findFirst()
                .map(this::of);
    }

    public void enforceDeadlines(long timeout) {
        List.copyOf(backends.values()).forEach(backend -> backend.enforceDeadlines(batcher.now(), timeout));
    }

    /** Closes links that none of these profiles needs, and forgets the members that have left. */
    public void closeUnused(Set<Profile> inUse) {
        Set<RedisInstance> known = new HashSet<>(shardMap.endpoints().values());
        shardMap.shards().forEach(shard -> known.addAll(shard.replicas()));
        shardMap.masters().forEach(known::add);
        backends.values().removeIf(backend -> {
            boolean present = known.contains(backend.instance());
            if (!present) {
                backend.control().close();
            }
            return !backend.closeUnused(present ? inUse : Set.of(), batcher.now()) && !present;
        });
    }

    FlushBatcher batcher() {
        return batcher;
    }

    BackendAccess access() {
        return access;
    }

    void changed() {
        onChange.run();
    }
}
