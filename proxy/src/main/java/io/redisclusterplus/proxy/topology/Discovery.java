package io.redisclusterplus.proxy.topology;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.spec.CommandTable;
import io.redisclusterplus.wire.Address;
import java.net.UnknownHostException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Probes every address that the seeds resolve to or that a server names, and publishes the {@link ShardMap}. */
public final class Discovery implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Discovery.class);

    /** How long an address that nobody names is still tried. */
    private static final long MEMORY = 10 * Ticks.SECOND;

    /** A server's own word for a peer is a direct address, whereas a seed may be a Service that moves. */
    private static final int NAMED_BY_PEER = -1;

    private final BackendAccess access;
    private final AllowedAddresses allowed;
    private final Map<Address, InstanceProbe> probes = new ConcurrentHashMap<>();
    private final Map<Address, String> unresolved = new ConcurrentHashMap<>();
    private final Map<RedisInstance, MasterOffsetHistory> histories = new HashMap<>();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final long startedAt = Ticks.now();
    private CommandTable commands = CommandTable.EMPTY;
    private volatile ShardMap shardMap = ShardMap.UNKNOWN;
    private volatile long hurriedAt;
    private volatile boolean closed;

    public Discovery(BackendAccess access) {
        this.access = access;
        allowed = new AllowedAddresses(access, new AllowedAddresses.Resolver());
    }

    public void start() {
        if (access.onlySeeds()) {
            repeat("confirmer", ProxyTimings.CONFIRM_ADDRESS_EVERY, allowed::confirmAnnounced);
        }
        for (int rank = 0; rank < access.seeds().size(); rank++) {
            int seed = rank;
            repeat("resolver", Ticks.SECOND, () -> resolve(seed));
        }
    }

    public BackendAccess access() {
        return access;
    }

    public ShardMap shardMap() {
        return shardMap;
    }

    /** Whether the servers have been found. It stays true through a failover, in which requests wait. */
    public boolean isReady() {
        return !shardMap.shards().isEmpty();
    }

    /** Runs the listener, on any thread, when the topology changes and when answers that were hurried arrive. */
    public void listen(Runnable listener) {
        listeners.add(listener);
    }

    /** Asks every server now for its role and offset; with {@code slots}, for its slots too. */
    public void refreshSoon(boolean slots) {
        long now = Ticks.now();
        if (now - hurriedAt > (slots ? 5 * Ticks.MILLISECOND : Ticks.MILLISECOND / 2)) {
            hurriedAt = now;
            probes.values().forEach(probe -> probe.refreshSoon(slots));
        }
    }

    /** What is wrong with the addresses that do not answer, for a message. */
    public String troubles() {
        Stream<String> silent = probes.values().stream()
                .filter(probe -> !probe.trouble().isEmpty())
                .map(probe -> probe.address + ": " + probe.trouble());
        String all =
                Stream.concat(unresolved.values().stream(), silent).limit(3).collect(Collectors.joining("; "));
        return all.isEmpty() ? "no server that is master answers" : all;
    }

    /** Whether every address that is known so far has answered or failed. */
    public boolean hasHeardAll() {
        return probes.isEmpty()
                ? unresolved.size() == Set.copyOf(access.seeds()).size()
                : probes.values().stream()
                        .allMatch(probe ->
                                probe.seen() != null || !probe.trouble().isEmpty());
    }

    /** Whether there are servers, and every one has refused the proxy's login. */
    public boolean isLockedOut() {
        return !probes.isEmpty()
                && probes.values().stream().allMatch(probe -> probe.trouble().startsWith("WRONGPASS"));
    }

    private void resolve(int rank) {
        Address seed = access.seeds().get(rank);
        try {
            allowed.resolve(seed).forEach(found -> name(found, rank));
            unresolved.remove(seed);
        } catch (UnknownHostException e) {
            unresolved.put(seed, "no host is called " + seed.host());
        }
    }

    private void repeat(String thread, long pause, Runnable chore) {
        Thread.ofPlatform().daemon().name(thread).start(() -> {
            while (!closed) {
                chore.run();
                LockSupport.parkNanos(pause);
            }
        });
    }

    /** Whether a new connection may be made there. A pod's address can pass to a stranger. */
    boolean allows(Address address) {
        return allowed.allows(address);
    }

    private synchronized void name(Address address, int rank) {
        if (closed) {
            return;
        }
        InstanceProbe probe = probes.get(address);
        if (probe == null) {
            probe = new InstanceProbe(address, this);
            probes.put(address, probe);
            probe.start();
        }
        probe.rank = Math.min(probe.rank, rank);
        probe.namedAt = Ticks.now();
    }

    synchronized boolean wantsCommandsOf(RedisInstance instance) {
        return commands == CommandTable.EMPTY
                || shardMap.mastersUp().findFirst().orElse(null) == instance;
    }

    synchronized void learn(CommandTable table) {
        commands = table;
    }

    /** A probe has an answer, or has failed. */
    synchronized void update() {
        long now = Ticks.now();
        List<Observation> all = observations();
        all.stream()
                .filter(one -> now - one.at() < Ticks.SECOND)
                .flatMap(one -> one.peers().stream())
                .distinct()
                .filter(allowed::allows)
                .forEach(peer -> name(peer, NAMED_BY_PEER));
        probes.values().removeIf(probe -> forget(probe, now));
        if (closed || (!isReady() && !hasHeardAll() && now - startedAt < 3 * Ticks.SECOND)) {
            return;
        }
        boolean cluster = all.isEmpty() ? shardMap.cluster() : all.stream().anyMatch(one -> one.ownership() != null);
        List<ShardMap.Shard> shards =
                cluster ? ShardFinder.cluster(all, now) : ShardFinder.group(all, shardMap.shards(), now);
        ShardMap next = new ShardMap(cluster, shards, endpoints(all), commands);
        measure(next, all);
        boolean changed = !next.equals(shardMap);
        if (changed) {
            List<RedisInstance> masters = next.masters().toList();
            if (!masters.equals(shardMap.masters().toList())) {
                LOG.info("Writes go to {}", masters.isEmpty() ? "no server, until one is master" : masters);
            }
            shardMap = next;
        }
        if (changed || now - hurriedAt < 20 * Ticks.MILLISECOND) {
            listeners.forEach(Runnable::run);
        }
    }

    /** One for each process, though it may be known under several addresses. */
    private List<Observation> observations() {
        Map<String, Observation> byProcess = new LinkedHashMap<>();
        probes.values().stream()
                .sorted(Comparator.comparingInt((InstanceProbe probe) -> probe.rank)
                        .thenComparing(probe -> probe.address.toString()))
                .map(InstanceProbe::seen)
                .filter(Objects::nonNull)
                .forEach(one -> byProcess.merge(
                        one.instance().runId(),
                        one,
                        (first, second) ->
                                first.instance().isDown() && !second.instance().isDown() ? second : first));
        return List.copyOf(byProcess.values());
    }

    private static Map<String, RedisInstance> endpoints(List<Observation> all) {
        Map<String, RedisInstance> endpoints = new HashMap<>();
        for (Observation one : all) {
            SlotClaim ownership = one.ownership();
            if (ownership != null) {
                ownership.names().forEach(name -> endpoints.put(name, one.instance()));
            }
            Address address = one.instance().address();
            endpoints.put(address.host() + ":" + address.port(), one.instance());
        }
        return endpoints;
    }

    private void measure(ShardMap next, List<Observation> all) {
        Map<RedisInstance, Observation> seen =
                all.stream().collect(Collectors.toMap(Observation::instance, one -> one));
        for (ShardMap.Shard shard : next.shards()) {
            if (shard.master() != null) {
                MasterOffsetHistory history =
                        histories.computeIfAbsent(shard.master(), master -> new MasterOffsetHistory());
                history.saw(requireNonNull(seen.get(shard.master())));
                shard.replicas().forEach(replica -> history.measure(requireNonNull(seen.get(replica))));
            }
        }
        Set<RedisInstance> masters = next.masters().collect(Collectors.toSet());
        histories
                .entrySet()
                .removeIf(history -> !masters.contains(history.getKey())
                        && history.getValue().end(history.getKey(), seen.get(history.getKey())));
    }

    /** A server that answers is kept for longer, since in a failover nobody names anybody. */
    private boolean forget(InstanceProbe probe, long now) {
        Observation seen = probe.seen();
        boolean master = seen != null
                && !seen.instance().isDown()
                && shardMap.masters().anyMatch(instance -> instance == seen.instance());
        boolean needed = probe.trouble().isEmpty() && shardMap.masters().allMatch(RedisInstance::isDown);
        if (master || needed) {
            probe.namedAt = now;
        }
        if (now - probe.namedAt < (probe.trouble().isEmpty() ? 30 * MEMORY : MEMORY)) {
            return false;
        }
        probe.close();
        return true;
    }

    @Override
    public synchronized void close() {
        closed = true;
        probes.values().forEach(InstanceProbe::close);
    }
}
