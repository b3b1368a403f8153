package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.spec.CommandTable;
import io.redisclusterplus.proxy.spec.Slots;
import io.redisclusterplus.proxy.topology.Member;
import io.redisclusterplus.proxy.topology.Topology;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** One event loop's view of the {@link Topology}: which of its backends serve which slot. */
public final class Backends {
    private final FlushBatcher batcher;
    private final @Nullable SSLContext tls;

    private final Runnable onChange;
    private final Map<Member, Backend> backends = new HashMap<>();
    private Topology topology = Topology.UNKNOWN;
    private List<Route> routes = List.of(new Route(null, List.of(), Slots.NONE));
    private short[] routeOfSlot = {};
    private int epoch;

    /** {@code onChange} is told whenever a link has become ready or has ended. */
    public Backends(FlushBatcher batcher, @Nullable SSLContext tls, Runnable onChange) {
        this.batcher = batcher;
        this.tls = tls;

        this.onChange = onChange;
    }

    public void follow(Topology next) {
        if (next.equals(topology)) {
            return;
        }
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

    /** Changes whenever a slot has another master. */
    public int epoch() {
        return epoch;
    }

    public boolean isCluster() {
        return topology.cluster();
    }

    public CommandTable commands() {
        return topology.commands();
    }

    /** Never empty. */
    public List<Route> routes() {
        return routes;
    }

    /** The first shard takes what has no slot, and the slots that nobody claims, of which it will say who has them. */
    public Route route(int slot) {
        return routes.get(slot < 0 || slot >= routeOfSlot.length ? 0 : routeOfSlot[slot]);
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
            return !backend.closeUnused(member ? inUse : Set.of(), batcher.now()) && !member;
        });
    }

    FlushBatcher batcher() {
        return batcher;
    }

    @Nullable
    SSLContext tls() {
        return tls;
    }

    void changed() {
        onChange.run();
    }
}
