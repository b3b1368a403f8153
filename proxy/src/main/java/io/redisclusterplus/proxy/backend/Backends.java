package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.spec.CommandTable;
import io.redisclusterplus.proxy.spec.Slots;
import io.redisclusterplus.proxy.topology.Access;
import io.redisclusterplus.proxy.topology.Member;
import io.redisclusterplus.proxy.topology.Ticks;
import io.redisclusterplus.proxy.topology.Topology;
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

/** One event loop's view of the {@link Topology}: which of its backends serve which slot. */
public final class Backends {
    private static final long SILENT_HOME = 2 * Ticks.SECOND;

    private final FlushBatcher batcher;
    private final Access access;

    private final Runnable onChange;
    private final Map<Member, Backend> backends = new HashMap<>();
    private Topology topology = Topology.UNKNOWN;
    private List<Route> routes = List.of(new Route(null, List.of(), Slots.NONE));
    private short[] routeOfSlot = {};
    private Route home = routes.getFirst();
    private boolean loneServer;
    private int epoch;

    /** {@code onChange} is told whenever a link has become ready or has ended. */
    public Backends(FlushBatcher batcher, Access access, Runnable onChange) {
        this.batcher = batcher;
        this.access = access;

        this.onChange = onChange;
    }

    /** Says whether anything has changed. */
    public boolean follow(Topology next) {
        if (next.equals(topology)) {
            return false;
        }
        loneServer = next.isLoneServer();
        List<Topology.Shard> before = ownership(topology);
        topology = next;
        Set<Member> masters = next.masters().collect(Collectors.toSet());
        for (Member member : masters) {
            if (!of(member).isMaster() && !before.isEmpty()) {
                of(member).suspectFence();
            }
        }
        backends.forEach((member, backend) -> backend.setMaster(masters.contains(member)));
        routes = next.shards().isEmpty()
                ? List.of(new Route(null, List.of(), Slots.NONE))
                : next.shards().stream().map(this::route).toList();
        if (!before.equals(ownership(next))) {
            epoch++;
            routeOfSlot = new short[next.cluster() ? Slots.COUNT : 0];
            for (int i = 0; i < next.shards().size(); i++) {
                short index = (short) i;
                next.shards().get(i).slots().stream().forEach(slot -> routeOfSlot[slot] = index);
            }
        }
        Route former = home;
        home = routes.stream()
                .filter(route -> route.master() == former.master())
                .findFirst()
                .orElseGet(() -> former.firstSlot() < 0 || routeOfSlot.length == 0
                        ? routes.getFirst()
                        : route(former.firstSlot()));
        replaceFailedHome();
        return true;
    }

    /** The choice lasts as long as it can, since subscriptions move with it. Says whether it has changed. */
    public boolean replaceFailedHome() {
        Backend master = home.master();
        long now = batcher.now();
        if (master == null || !(master.member().isDown() || master.member().silence(now) > SILENT_HOME)) {
            return false;
        }
        Optional<Route> healthy =
                routes.stream().filter(route -> route.masterAnswers(now)).findFirst();
        healthy.ifPresent(route -> {
            home = route;
            epoch++;
            master.abandonLogins();
        });
        return healthy.isPresent();
    }

    private static List<Topology.Shard> ownership(Topology topology) {
        return topology.shards().stream()
                .map(shard -> new Topology.Shard(shard.master(), List.of(), shard.slots()))
                .toList();
    }

    private Route route(Topology.Shard shard) {
        return new Route(
                shard.master() == null ? null : of(shard.master()),
                shard.replicas().stream().map(this::of).toList(),
                shard.slots().nextSetBit(0));
    }

    private Backend of(Member member) {
        return backends.computeIfAbsent(member, key -> new Backend(key, this));
    }

    /** Changes whenever a slot, or what has no slot, has another master. */
    public int epoch() {
        return epoch;
    }

    public boolean isCluster() {
        return topology.cluster();
    }

    /** Whether there is one server, and none that could take its place. */
    public boolean isLoneServer() {
        return loneServer;
    }

    public CommandTable commands() {
        return topology.commands();
    }

    /** Never empty. */
    public List<Route> routes() {
        return routes;
    }

    /**
     * One healthy shard, the home, takes what has no slot. The first takes the slots that nobody claims, of which it
     * will say who has them.
     */
    public Route route(int slot) {
        return slot < 0 || slot >= routeOfSlot.length ? home : routes.get(routeOfSlot[slot]);
    }

    /** Who checks a login or answers a PING: the home's master, or while that is down any member that answers. */
    public @Nullable Backend anyMember() {
        Backend master = home.master();
        if (master == null || !master.member().isDown()) {
            return master;
        }
        return Stream.concat(masters().stream(), replicas().stream())
                .filter(backend -> backend.member().answers(batcher.now()))
                .findFirst()
                .orElse(master);
    }

    public List<Backend> masters() {
        return routes.stream().map(Route::master).filter(Objects::nonNull).toList();
    }

    public List<Backend> replicas() {
        return routes.stream().flatMap(route -> route.replicas().stream()).toList();
    }

    /** The backend that a redirection names, if it has been discovered. */
    public @Nullable Backend at(String endpoint) {
        Member member = topology.endpoints().get(endpoint);
        return member == null || member.isDown() ? null : of(member);
    }

    /** The backend of one Redis process, if it has been discovered. */
    public Optional<Backend> running(String runId) {
        return topology.endpoints().values().stream()
                .filter(member -> member.runId().equals(runId))
                .findFirst()
                .map(this::of);
    }

    public void enforceDeadlines(long timeout) {
        List.copyOf(backends.values()).forEach(backend -> backend.enforceDeadlines(batcher.now(), timeout));
    }

    /** Closes links that none of these profiles needs, and forgets the members that have left. */
    public void closeUnused(Set<Profile> inUse) {
        Set<Member> known = new HashSet<>(topology.endpoints().values());
        topology.shards().forEach(shard -> known.addAll(shard.replicas()));
        topology.masters().forEach(known::add);
        backends.values().removeIf(backend -> {
            boolean member = known.contains(backend.member());
            if (!member) {
                backend.control().close();
            }
            return !backend.closeUnused(member ? inUse : Set.of(), batcher.now()) && !member;
        });
    }

    FlushBatcher batcher() {
        return batcher;
    }

    Access access() {
        return access;
    }

    void changed() {
        onChange.run();
    }
}
