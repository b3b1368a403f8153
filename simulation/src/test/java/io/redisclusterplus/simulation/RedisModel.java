package io.redisclusterplus.simulation;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/**
 * One process of Redis 7.4: its data, its history and its replication. {@link CommandModel} has its commands. The data
 * is the list of the writes that it has, and each write takes one byte of the replication stream. A negative number
 * deletes a key.
 */
final class RedisModel {
    /** What {@code repl-diskless-sync-delay} leaves a sidecar to call a full sync off in. */
    private static final int FULL_SYNC_DELAY = 5000;

    private static final int SAVE_AGAIN = 5000;

    /** For so long a link to a master that has fallen silent stays up. */
    private static final int REPL_TIMEOUT = 60_000;

    static final Map<String, String> BOOT_SETTINGS = Map.of(
            "min-replicas-to-write",
            "0",
            "min-replicas-max-lag",
            "10",
            "replica-serve-stale-data",
            "no",
            "masteruser",
            "",
            "masterauth",
            "",
            "cluster-replica-no-failover",
            "no",
            "maxclients",
            "10000",
            "replica-announce-ip",
            "");

    final Host host;
    final String runId;
    final long startedAt;
    final List<Integer> writes = new ArrayList<>();
    final Map<String, String> config = new HashMap<>(BOOT_SETTINGS);
    final Set<String> users = new TreeSet<>(Set.of("default"));
    final List<ConnectionModel> connections = new ArrayList<>();
    final Map<String, Set<String>> rightsTaken = new HashMap<>();
    final Map<String, Set<String>> passwords = new HashMap<>();
    long errors;
    long rejectedWrites;
    long rejectedConnections;
    long connectionsAccepted;

    /** Null on a master. */
    Address masterAddress = PodContract.NOWHERE;
    /** The process that it is linked to. */
    RedisModel upstream;

    String replicationId;
    String formerId = "0";
    long formerOffset = -1;
    long offset;
    /** The first byte of the backlog, or 0 without one. */
    long backlogStart;

    boolean dead;
    boolean paused;
    /** Whether it keeps an AOF. */
    boolean logging;

    boolean outOfMemory;
    /** An application takes each connection that it can get, up to this many. */
    int leakedUpTo;

    boolean saveFailed;
    /** How long each of the reads takes that one client repeats, or 0. */
    int slowReadMillis;

    EventLoopModel.Stall stall = EventLoopModel.Stall.NONE;
    long stalledAt;

    /** The time of the turns that have ended, as far as stalls go. */
    long loopMillis;

    long replicaHeardAt;
    long computingUntil;
    long loadingUntil;
    /** When the script that is running began, or -1. */
    long scriptSince = -1;

    long lastWriteAt;
    /** Null unless it is in cluster mode. */
    ClusterNodeModel cluster;
    /** The term in which it was last made master. */
    long term;

    private final World world;
    private SlotIndex index = new SlotIndex(writes);
    int leaked;
    int savedWrites;
    long linkedAt = -1;
    private long connectAt;
    private long masterHeardAt;
    private long fullSyncAt = -1;

    /** What an RDB file or an AOF holds. Without a backlog, a master saves no id and no offset. */
    record Saved(List<Integer> writes, String replicationId, long offset, long mastersTerm) {}

    RedisModel(World world, Host host) {
        this.world = world;
        this.host = host;
        runId = world.newId();
        replicationId = world.newId();
        startedAt = world.now();
        logging = host.disk.aof;
        World.GROUP.users().forEach(user -> users.add(user.name()));
        Saved saved = host.disk.saved;
        if (saved != null) {
            writes.addAll(saved.writes());
            savedWrites = writes.size();
            replicationId = requireNonNullElse(saved.replicationId(), replicationId);
            offset = saved.offset();
            loadingUntil = startedAt + world.random.nextInt(600);
        }
    }

    /** With null it is a new node. A master that loads a snapshot starts a new history after it. */
    void joinCluster(ClusterNodes saved) {
        cluster = new ClusterNodeModel(world, this, saved);
        World.GROUP.users(true).forEach(user -> users.add(user.name()));
        config.put("replica-serve-stale-data", "yes");
        config.put("masteruser", World.GROUP.replicationUser());
        if (cluster.myself.masterId == null) {
            becomeMaster();
            backlogStart = offset > 0 ? offset + 1 : 0;
        }
    }

    /** The application is a little slower than a member to take a place that the limit has just made. */
    boolean atMaxClients() {
        return leaked >= Integer.parseInt(config.get("maxclients"));
    }

    void leak(int upTo) {
        leakedUpTo = upTo;
        leaked = Math.min(upTo, Integer.parseInt(config.get("maxclients")));
    }

    void close(Predicate<ConnectionModel> which) {
        connections.stream().filter(which).forEach(connection -> connection.closedByServer = true);
    }

    void hearReplicas() {
        if (world.pods.values().stream()
                .anyMatch(pod -> pod.redis.upstream == this && pod.redis.awake() && world.reaches(pod, host))) {
            replicaHeardAt = world.now();
        }
    }

    boolean holdsWrites() {
        return paused || (cluster != null && world.now() < cluster.writesHeldUntil);
    }

    Set<Integer> keysIn(int slot) {
        return index.keysIn(slot);
    }

    List<Integer> keysIn(IntPredicate slots) {
        return index.keysIn(slots);
    }

    void delete(int key) {
        write(-key);
    }

    boolean isMaster() {
        return masterAddress == null;
    }

    boolean loading() {
        return world.now() < loadingUntil;
    }

    /** Whether its event loop turns. In a script it turns too, after a while, but only to say that it is busy. */
    boolean awake() {
        return !dead && host.runs() && world.now() >= computingUntil;
    }

    boolean serving() {
        return awake() && scriptSince < 0 && !loading();
    }

    void step() {
        if (dead || !host.runs()) {
            return;
        }

        leaked = Math.max(
                leaked, Math.min(Math.min(leaked + 2, leakedUpTo), Integer.parseInt(config.get("maxclients"))));
        if (cluster != null && awake() && world.now() % World.TICK == 0) {
            cluster.tick();
        }
        if (saveFailed && serving() && world.now() % SAVE_AGAIN == 0) {
            reachASavePoint();
        }
        if (serving() && !isMaster()) {
            replicate();
        }
        linkedAt = upstream == null ? linkedAt : world.now();
    }

    void write(int number) {
        writes.add(number);
        if (backlogStart > 0 || logging) {
            offset++;
        }
        logWrites();
    }

    private void logWrites() {
        if (logging) {
            host.disk.saved = new Saved(writes, null, 0, isMaster() ? term : 0);
        }
    }

    /** Redis saves by itself, and repeats a save that failed, only if something has changed. */
    void reachASavePoint() {
        if (writes.size() != savedWrites) {
            save();
        }
    }

    void save() {
        saveFailed = host.disk.failing;
        if (!saveFailed && host.disk.lasting && !host.disk.aof) {
            host.disk.saved = snapshot();
            host.saved();
        }
        savedWrites = saveFailed ? savedWrites : writes.size();
    }

    Saved snapshot() {
        boolean named = !isMaster() || backlogStart > 0;
        return new Saved(List.copyOf(writes), named ? replicationId : null, named ? offset : 0, isMaster() ? term : 0);
    }

    void becomeMaster() {
        if (!isMaster()) {
            masterAddress = null;
            upstream = null;
            shiftId(world.newId());
        }
        world.promoted(this);
    }

    void follow(Address master) {
        if (!master.equals(masterAddress)) {
            masterAddress = master;
            upstream = null;
            connectAt = world.now();
            fullSyncAt = -1;
        }
    }

    private void shiftId(String next) {
        formerId = replicationId;
        formerOffset = offset + 1;
        replicationId = next;
    }

    /** The first replica makes a master start its backlog, under a new id. */
    void startBacklog() {
        if (backlogStart == 0) {
            backlogStart = offset + 1;
            replicationId = isMaster() ? world.newId() : replicationId;
            formerId = "0";
            formerOffset = -1;
        }
    }

    void loadCopyOf(RedisModel source) {
        source.startBacklog();
        writes.clear();
        index = new SlotIndex(writes);
        writes.addAll(source.writes);
        replicationId = source.replicationId;
        formerId = "0";
        formerOffset = -1;
        offset = source.offset;
        backlogStart = offset + 1;
        savedWrites = writes.size();
        logWrites();
    }

    /** What WAIT 1 does. Says whether a replica has every write now. */
    boolean confirm() {
        return world.pods.values().stream()
                .map(pod -> pod.redis)
                .filter(replica -> replica.upstream == this
                        && replica.serving()
                        && !replica.paused
                        && world.reaches(replica.host, host))
                .findFirst()
                .map(replica -> {
                    replica.catchUp();
                    return true;
                })
                .isPresent();
    }

    private void catchUp() {
        List<Integer> fresh = upstream.writes.subList(writes.size(), upstream.writes.size());
        if (upstream.isMaster()) {
            world.confirmed.addAll(fresh);
        }
        writes.addAll(fresh);
        offset = upstream.offset;
        logWrites();
    }

    private void replicate() {
        if (upstream == null) {
            masterHeardAt = world.now();
            connect();
        } else if (world.reaches(host, upstream.host)) {
            masterHeardAt = upstream.awake() ? world.now() : masterHeardAt;
            if (upstream.dead || !upstream.replicationId.equals(replicationId)) {
                upstream = null;
            } else if (!paused && upstream.offset > offset && upstream.hasSent() && world.random.nextInt(4) == 0) {
                catchUp();
            }
        }
        upstream = world.now() - masterHeardAt > REPL_TIMEOUT ? null : upstream;
    }

    /** A slow command comes after the turn that sent the last writes on their way. */
    private boolean hasSent() {
        return serving() || (slowReadMillis > 0 && host.runs());
    }

    private void connect() {
        Host other = world.hostAt(host, masterAddress);
        if (world.now() < connectAt || other == null || !world.reaches(host, other) || !other.redis.serving()) {
            return;
        }
        RedisModel master = other.redis;
        if (!master.admitsReplica(config.get("masteruser"))) {
            connectAt = world.now() + 1000;
            fullSyncAt = -1;
        } else if (master.canContinue(replicationId, offset)) {
            if (!replicationId.equals(master.replicationId)) {
                shiftId(master.replicationId);
            }
            backlogStart = backlogStart == 0 ? offset + 1 : backlogStart;
            upstream = master;
        } else if (fullSyncAt < 0) {
            fullSyncAt = world.now() + FULL_SYNC_DELAY;
        } else if (world.now() >= fullSyncAt) {
            world.require(
                    other == world.outside || cluster != null,
                    Invariant.FILLS_GO_THROUGH_THE_TABLE,
                    host + " took Redis's own full sync");
            loadCopyOf(master);
            upstream = master;
        }
    }

    private boolean admitsReplica(String user) {
        return !atMaxClients() && (user.isEmpty() || users.contains(user)) && (isMaster() || upstream != null);
    }

    private boolean canContinue(String id, long from) {
        return backlogStart > 0
                && from + 1 >= backlogStart
                && from <= offset
                && (id.equals(replicationId) || (id.equals(formerId) && from + 1 <= formerOffset));
    }

    boolean hasKeys() {
        return cluster == null ? !writes.isEmpty() : !index.isEmpty();
    }
}
