package io.redisclusterplus.simulation;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A group, two operators, an API server and clients. It checks the invariants that hold at every moment. */
final class World {
    static final Object API = "the API server";
    static final Object CLIENTS = "the clients";
    static final String LOOPBACK = "localhost";
    static final GroupIdentity GROUP = new GroupIdentity("uid", "token");
    /** Operators, kubelets and clients act this often. */
    static final int TICK = 100;

    final Random random;
    final GroupToken token;
    final Scheduler scheduler = new Scheduler();
    final SortedMap<String, PodModel> pods = new TreeMap<>();
    final List<OperatorModel> operators = List.of(new OperatorModel(this), new OperatorModel(this));
    final Drains drains = new Drains(this);
    final Resizing resizing = new Resizing(this);
    final List<Set<Object>> cuts = new ArrayList<>();
    final List<Integer> acknowledged = new ArrayList<>();
    final Set<Integer> confirmed = new HashSet<>();
    /** By the text of their files. */
    final Map<String, RedisModel.Saved> snapshots = new HashMap<>();

    Sabotage sabotage = Sabotage.NONE;
    /** The Redis that the group imports from, if it does. */
    Host outside;

    long clientsRestUntil;
    long lastWriteAt;
    long lastServiceWriteAt;
    boolean checksVolumes;

    /** Is told of the target of each MIGRATE. */
    Consumer<PodModel> afterMigrate = target -> {};

    /** Whether a pod that stops saves, as it does unless its save points are off. */
    boolean savesOnStop = true;

    boolean anyDiscarded;

    /** How many nodes the pods are spread over. */
    int nodes = Integer.MAX_VALUE;

    /** The data is larger than a mapping table. */
    boolean tablesSlide;

    /** Redis 7.0 does not time its event loop. */
    boolean redis70;

    /** How often a client has been refused a write, or closed. */
    int harm;

    // What the API server has.
    final SortedMap<String, PodState> podsAsKnown = new TreeMap<>();
    Intent intent = GroupSnapshot.INITIAL_INTENT;
    DataPlan plan = new DataPlan(1, false, false, null);
    boolean aof;
    int replicas;
    final Map<OptionalInt, Integer> statefulSets = new LinkedHashMap<>();
    FailoverTimeout timeout = FailoverTimeout.DEFAULT;
    String template = "first";
    String requested;
    String routedTo = "";

    boolean hibernate;
    final SortedMap<String, Host.Disk> volumes = new TreeMap<>();
    private final List<String> trace = new ArrayList<>();
    private long newestWritingTerm;
    private final NavigableMap<Long, Long> firstWriteOfTerm = new TreeMap<>();
    private int ids;
    private FileSystem files;

    /** A rule broken on purpose, by changing what members report or what Redis does. */
    enum Sabotage {
        NONE,
        /** A successor does not wait for the old master's permit to run out. */
        FENCE,
        /** Offsets play no part in the election. */
        ELECTION,
        /** A busy master's fence comes a second late. */
        LATE_FENCE,
        /** An RDB file with no replication id counts as the oldest. */
        UNDATED_VOLUME,
        /** A member that is stuck in a script is left to it, and waited for without end. */
        ENDLESS_WAIT,
        /** A StatefulSet that is scaled down deletes its volumes. */
        CLAIMS_GO_WITH_PODS,

        /** MIGRATE goes straight to its target. */
        UNCONFIRMED_MOVE,
        /** A drain may take one pod more than the budget says. */
        WIDE_BUDGET,
        /** A pod without an address never counts as stuck. */
        ENDLESS_START
    }

    World(long seed, GroupToken token) {
        random = new Random(new SplittableRandom(seed).nextLong());
        this.token = token;
    }

    /** Writes the secrets that every simulated sidecar reads. */
    static GroupToken tokenIn(Path folder) throws IOException {
        for (String name :
                List.of(PodContract.IMPORT_USER, PodContract.IMPORT_PASSWORD, PodContract.IMPORT_AUTHORITY)) {
            Files.writeString(folder.resolve(name), "");
        }
        return new GroupToken(GROUP.uid(), Files.writeString(folder.resolve("token"), GROUP.token()), null);
    }

    static Instant instant(long millis) {
        return Instant.ofEpochMilli(1_700_000_000_000L + millis);
    }

    long now() {
        return scheduler.now;
    }

    String newId() {
        return "id" + ++ids;
    }

    Path newFolder() {
        files = files == null
                ? Jimfs.newFileSystem(Configuration.unix().toBuilder()
                        .setAttributeViews("posix")
                        .build())
                : files;
        try {
            return Files.createDirectory(files.getPath(newId()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    boolean sharded() {
        return plan.shards() > 1;
    }

    void trace(String event) {
        trace.add(now() + " ms: " + event);
    }

    void require(boolean holds, Invariant invariant, String what) {
        if (!holds) {
            throw new Invariant.Violation(
                    invariant, what + ", at " + now() + " ms, after\n" + String.join("\n", trace));
        }
    }

    PodModel pod(String uid) {
        return pods.values().stream()
                .filter(pod -> pod.address.equals(uid))
                .findFirst()
                .orElse(null);
    }

    Host hostAt(Host asker, Address address) {
        if (address.host().equals(LOOPBACK)) {
            return asker;
        }
        return outside != null && outside.address.equals(address.host()) ? outside : pod(address.host());
    }

    Stream<Host> hosts() {
        return Stream.concat(pods.values().stream(), Stream.ofNullable(outside));
    }

    List<ConnectionModel> connectionsFrom(Host host) {
        return hosts().flatMap(other -> other.redis.connections.stream())
                .filter(connection -> connection.isFrom(host))
                .toList();
    }

    boolean reaches(Object one, Object other) {
        return !(one instanceof Host from && !from.powered)
                && !(other instanceof Host to && !to.powered)
                && (cuts.isEmpty() || one == other || !cuts.contains(Set.of(one, other)));
    }

    void step() {
        scheduler.now += Scheduler.STEP_MILLIS;
        stepMembers();
        if (now() % TICK == 0) {
            runKubernetes();
            pods.values().forEach(PodModel::useFiles);
            if (now() >= clientsRestUntil) {
                pods.values().forEach(pod -> pod.write(++ids));
            }
            boolean firstLeads = operators.getFirst().up && reaches(operators.getFirst(), API);
            operators.getFirst().tick(firstLeads);
            operators.getLast().tick(!firstLeads);
        }
    }

    void stepMembers() {
        hosts().forEach(host -> {
            host.redis.step();
            new EventLoopModel(this, host.redis).turn();
        });
        scheduler.step(random);
    }

    private void runKubernetes() {
        Set<String> wanted = new HashSet<>();
        statefulSets.forEach((shard, size) -> {
            for (int ordinal = 0; ordinal < size; ordinal++) {
                String name = PodModel.name(shard, ordinal);
                wanted.add(name);
                if (!pods.containsKey(name) && !drains.hangs(shard, ordinal) && random.nextInt(3) == 0) {
                    Host.Disk disk = plan.volumes()
                            ? volumes.computeIfAbsent(name, any -> new Host.Disk(true, aof))
                            : new Host.Disk(false, false);
                    pods.put(name, new PodModel(this, shard, ordinal, disk));
                }
            }
        });
        for (PodModel pod : List.copyOf(pods.values())) {
            if (!wanted.contains(pod.name())) {
                pod.delete();
            }
            if (!pod.runs() || !reaches(pod, API)) {
                pod.missKubelet();
            } else if (pod.runKubelet()) {
                forget(pod);
                continue;
            }
            podsAsKnown.put(pod.name(), pod.podState());
        }

        dropWhatIsUnwanted(wanted);
    }

    /** Its processes end at once, as in a crash. */
    void forceDelete(PodModel pod) {
        trace("deleting " + pod + " by force");
        pod.crashSidecar(pod.powered);
        pod.killRedis();
        forget(pod);
    }

    private void forget(PodModel pod) {
        pods.remove(pod.name());
        podsAsKnown.remove(pod.name());
    }

    private void dropWhatIsUnwanted(Set<String> wanted) {
        podsAsKnown.values().removeIf(pod -> pod.host() == null && !wanted.contains(pod.name()));
        if (sabotage == Sabotage.CLAIMS_GO_WITH_PODS) {
            volumes.keySet().removeIf(name -> !wanted.contains(name));
        }
    }

    /** As the operator's cache of claims has them. */
    DataPlan.Claims claims() {
        return new DataPlan.Claims(
                volumes.values().stream()
                        .collect(Collectors.toMap(disk -> disk.shard, disk -> disk.ordinal + 1, Math::max)),
                false);
    }

    long fenceLateBy(RedisModel redis) {
        return sabotage == Sabotage.LATE_FENCE && redis.slowReadMillis > 0 ? 1000 : 0;
    }

    /** A write that was sent before a successor began is one of the old master's last, however late its answer. */
    void acknowledged(RedisModel redis, int number, long sentAt) {
        firstWriteOfTerm.putIfAbsent(redis.term, now());
        require(
                firstWriteOfTerm.tailMap(redis.term, false).values().stream().allMatch(began -> sentAt < began),
                Invariant.ONE_WRITER,
                redis.host + " wrote after its successor");
        newestWritingTerm = Math.max(newestWritingTerm, redis.term);
        acknowledged.add(number);
        lastWriteAt = now();
        redis.lastWriteAt = now();
        if (redis.host instanceof PodModel pod && pod.name().equals(routedTo)) {
            lastServiceWriteAt = now();
        }
    }

    void promoted(RedisModel redis) {
        if (!(redis.host instanceof PodModel pod)) {
            return;
        }
        if (sharded()) {
            trace(pod + " becomes master");
            return;
        }
        redis.term = pod.chosenFor;
        trace(pod + " becomes master with " + redis.writes.size() + " writes");
        // A promotion that is overtaken by a later epoch stays fenced, which the first invariant checks.
        if (intent.vacant() || !intent.master().runId().equals(redis.runId) || redis.backlogStart > 0) {
            return;
        }
        require(
                !redis.writes.isEmpty()
                        || pod.disk.saved != null
                        || pods.values().stream().allMatch(other -> other.redis.dead || other.redis.writes.isEmpty()),
                Invariant.DATA_BEATS_EMPTINESS,
                pod + " was empty");
        boolean newerIsSaved = volumes.values().stream()
                .map(disk -> disk.saved)
                .anyMatch(saved -> saved != null
                        && saved.mastersTerm() == newestWritingTerm
                        && !redis.writes.containsAll(saved.writes()));
        require(
                !(checksVolumes && newerIsSaved),
                Invariant.NEWEST_VOLUME_WINS,
                pod + " lacks writes that the last master saved");
    }

    /** The member that the intent names. */
    Optional<PodModel> master() {
        return Optional.ofNullable(
                intent.vacant() || sharded() ? null : pod(intent.master().podUid()));
    }

    /** Whether the group is as its spec asks, with a master that could be fenced. */
    boolean settled() {
        if (sharded()) {
            return requested == null && new ShardChecks(this).settled();
        }
        PodModel master = master().orElse(null);
        boolean importing = plan.upstream() != null && !plan.upstream().cuttingOver();
        return master != null
                && (importing || (lastServiceWriteAt == now() && intent.voters().size() >= votersWanted()))
                && requested == null
                && pods.size() == replicas + 1
                && pods.lastEntry().getValue().ordinal == replicas
                && pods.values().stream().allMatch(pod -> pod.isSettledUnder(master))
                && intent.voters().stream()
                        .allMatch(voter -> pod(voter.podUid()) instanceof PodModel pod
                                && pod.sidecar.loop.report(null).vote().state() == MemberReport.Vote.State.RENEWING);
    }

    /** Beyond three, only a replica on a node of its own votes. */
    private int votersWanted() {
        return Math.min(replicas, Math.clamp(nodes, 3, 7));
    }

    boolean takesWritesAfter(long time) {
        return sharded() ? new ShardChecks(this).everySlotWrittenAfter(time) : lastServiceWriteAt > time;
    }

    Set<Integer> keys() {
        return sharded() ? new ShardChecks(this).keys() : new HashSet<>(master().orElseThrow().redis.writes);
    }

    String describe() {
        return pods.values().stream()
                .map(pod -> "\n" + pod + ": " + (pod.sidecar == null ? "no sidecar" : pod.sidecar.loop.report(null)))
                .collect(Collectors.joining());
    }
}
