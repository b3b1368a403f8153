package io.redisclusterplus.simulation;

import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketException;
import java.nio.file.Files;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A member's pod, as its kubelet runs it. Its address is its uid. */
final class PodModel extends Host {
    /** How the name of a template begins in whose pods Redis does not start. */
    static final String BROKEN_TEMPLATE = "broken ";

    /** Kubernetes then takes the pods of a silent node for not ready. */
    private static final int NODE_GRACE = 50_000;

    /** How long the preStop hook waits after the sidecar last needed it to. */
    private static final int SERVICES_DROP_POD = 3000;

    private static final int STRANDED_AFTER = 20_000;

    final OptionalInt shard;
    final int ordinal;
    final String template;
    final MemoryFile state = new MemoryFile();
    /** Null unless the group is sharded. */
    final ShardFiles files;
    /** Null while its container is down. */
    SidecarProcess sidecar;

    boolean labelledMaster;
    boolean terminating;
    long deletedAt;

    /** Its container has no room for a fork. */
    boolean lacksMemory;

    /** The last that an operator got through to it. */
    Assignment assignment;

    /** The last term for which its Redis was chosen. A slow one may be promoted after that term has ended. */
    long chosenFor;

    private final World world;
    private final long createdAt;
    private ConnectionModel client;
    private boolean awaitsReply;
    private boolean wasMaster;
    private int refusedAsReplica;
    private long neededAt;
    private long restartAt = Long.MAX_VALUE;
    private boolean atGate;
    private boolean crashLooping;
    private boolean ready;
    private boolean shownRunning;
    private long kubeletHeardAt;
    private long readyChangedAt;

    PodModel(World world, OptionalInt shard, int ordinal, Disk disk) {
        this(world, world.newId(), shard, ordinal, disk);
    }

    PodModel(World world, String address, OptionalInt shard, int ordinal, Disk disk) {
        super(world, address, disk);
        this.world = world;
        this.ordinal = ordinal;
        this.shard = shard;
        disk.shard = shard;
        disk.ordinal = ordinal;
        disk.folder = disk.folder == null && (disk.lasting || shard.isPresent()) ? world.newFolder() : disk.folder;
        template = world.template;
        createdAt = world.now();
        readyChangedAt = createdAt;
        kubeletHeardAt = createdAt;
        files = shard.isPresent() ? new ShardFiles(world, this) : null;
        redis.dead = true;
        startRedis();
        sidecar = new SidecarProcess(world, this);
    }

    static String name(OptionalInt shard, int ordinal) {
        return "g-" + (shard.isPresent() ? "s" + shard.getAsInt() + "-" : "") + ordinal;
    }

    String name() {
        return name(shard, ordinal);
    }

    private void startRedis() {
        if (disk.damaged && !Files.exists(disk.folder.resolve("dump.rdb"))) {
            disk.damaged = false;
            disk.saved = null;
        }
        crashLooping = disk.damaged || template.startsWith(BROKEN_TEMPLATE);
        if (crashLooping) {
            return;
        }
        if (files == null) {
            redis = new RedisModel(world, this);
        } else {
            files.waitAtGate();
            atGate = true;
        }
    }

    void damageFiles() {
        try {
            Files.writeString(disk.folder.resolve("dump.rdb"), "garbage");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        disk.damaged = true;
    }

    void killRedis() {
        redis.dead = true;
        atGate = false;
        if (sidecar != null) {
            sidecar.redisHungUp();
        }
    }

    /** The kubelet starts it again a little later. */
    void exitRedis() {
        killRedis();
        restartAt = world.now() + world.random.nextInt(3000);
    }

    @Override
    void saved() {
        if (files != null) {
            files.writeRdb(files.data.folder().resolve("dump.rdb"), disk.saved);
        }
    }

    /** What the gate's script and Redis do with the files. */
    void useFiles() {
        if (atGate && runs()) {
            files.startIfLetThrough();
            atGate = redis.dead;
        } else if (files != null && redis.awake()) {
            files.saveConfig(redis.cluster.describe());
            files.keepLog();
        }
    }

    boolean isSettledUnder(PodModel master) {
        return !terminating
                && world.resizing.stateOf(this) == PodState.Resize.NONE
                && template.equals(world.template)
                && labelledMaster == (this == master)
                && answers()
                && sidecar.loop.ready()
                && (this == master || redis.upstream == master.redis);
    }

    boolean answers() {
        return runs() && sidecar != null;
    }

    void take(Assignment next) {
        if (assignment == null || next.epoch() >= assignment.epoch()) {
            assignment = next;
        }
        if (next.master() != null && next.master().runId().equals(redis.runId)) {
            chosenFor = Math.max(chosenFor, next.master().term());
        }
        sidecar.hear(next);
    }

    /** A kernel that survives closes the process's connections. */
    void crashSidecar(boolean kernelSurvives) {
        if (sidecar != null) {
            sidecar.kill();
            sidecar = null;
            world.connectionsFrom(this).stream().filter(any -> kernelSurvives).forEach(ConnectionModel::close);
        }
    }

    void powerOff() {
        crashSidecar(false);
        killRedis();
        powered = false;
    }

    void restartWhatIsDown() {
        if (powered && world.pods.get(name()) == this) {
            if (redis.dead && !atGate) {
                startRedis();
            }
            sidecar = sidecar == null ? new SidecarProcess(world, this) : sidecar;
        }
    }

    void delete() {
        if (!terminating) {
            terminating = true;
            deletedAt = world.now();
            neededAt = world.now();
            readyChangedAt = neededAt;
            world.trace("deleting " + this);
        }
    }

    private void restartIfDue() {
        if (world.now() >= restartAt) {
            restartAt = Long.MAX_VALUE;
            if (redis.dead && !atGate && !terminating) {
                startRedis();
            }
        }
        if (crashLooping && world.now() % 2000 == 0) {
            startRedis();
        }
    }

    private void showReady(boolean now) {
        readyChangedAt = terminating || ready == now ? readyChangedAt : world.now();
        ready = now;
    }

    /** Its status stays as it was, until the node counts as lost. */
    void missKubelet() {
        showReady(ready && world.now() - kubeletHeardAt < NODE_GRACE);
    }

    /** Says whether the pod has ended. */
    boolean runKubelet() {
        restartIfDue();
        kubeletHeardAt = world.now();
        shownRunning = !redis.dead || atGate;
        showReady(answers() && sidecar.loop.ready());
        if (sidecar != null && sidecar.loop.handingOver()) {
            neededAt = world.now();
        }
        if (!terminating || world.now() - neededAt <= SERVICES_DROP_POD) {
            return false;
        }
        if (redis.serving() && world.savesOnStop) {
            redis.save();
        }
        crashSidecar(true);
        killRedis();
        return true;
    }

    /** A client that reaches every pod keeps one write under way here, and reconnects when it is closed. */
    void write(int number) {
        try {
            if (client != null && client.poll() instanceof Object reply) {
                awaitsReply = false;
                noteRefusal(reply instanceof ConnectionModel.Refusal(String text) ? text : "");
            }
        } catch (SocketException e) {
            world.harm += labelledMaster ? 1 : 0;
            client = null;
            awaitsReply = false;
            refusedAsReplica = 0;
        }
        // A client that has been idle can write to a frozen master after its successor has begun.
        if (!awaitsReply && powered && !redis.dead && (!frozen || world.random.nextInt(30) == 0)) {
            client = client == null || client.server != redis
                    ? new ConnectionModel(world, World.CLIENTS, redis)
                    : client;
            awaitsReply = true;
            client.send(List.<String[]>of(new String[] {"SADD", "writes", Integer.toString(keyFor(number))}));
        }
    }

    private void noteRefusal(String text) {
        world.harm += labelledMaster && text.matches("(NOREPLICAS|READONLY).*") ? 1 : 0;
        wasMaster |= text.isEmpty();
        boolean stranded =
                wasMaster && text.startsWith("READONLY") && answers() && !redis.atMaxClients() && redis.serving();
        refusedAsReplica = stranded ? refusedAsReplica + 1 : 0;
        world.require(
                refusedAsReplica * World.TICK < STRANDED_AFTER,
                Invariant.NO_CLIENT_IS_STRANDED,
                this + " keeps a client");
    }

    /** With shards, it is in a slot that this member serves, if there is one. */
    private int keyFor(int number) {
        if (files == null) {
            return number;
        }
        BitSet own = redis.cluster.myself.slots;
        int slot = own.nextSetBit(world.random.nextInt(Slots.COUNT));
        return number * Slots.COUNT + (slot < 0 ? Math.max(0, own.length() - 1) : slot);
    }

    PodState podState() {
        boolean forLong = world.now() - readyChangedAt >= PodState.SLOW.toMillis();
        Set<PodState.Flag> flags = Stream.of(PodState.Flag.values())
                .filter(flag -> switch (flag) {
                    case REDIS_RUNNING -> shownRunning;
                    case READY -> ready;
                    case LABELLED_MASTER -> labelledMaster;
                    case TERMINATING -> terminating;
                    case SLOW_TO_STOP -> terminating && forLong;
                    case SLOW_TO_START -> !ready && forLong;
                })
                .collect(Collectors.toSet());
        return new PodState(
                name(),
                address,
                shard,
                new PodState.Placement("node-" + ordinal % world.nodes, address),
                new PodState.Lifecycle(
                        World.instant(createdAt),
                        flags,
                        World.instant(readyChangedAt),
                        crashLooping
                                ? new Problem(disk.damaged ? Problem.DAMAGED_FILES : "ContainerFailed", "")
                                : null),
                new PodState.Revision(template, world.template, world.resizing.stateOf(this)));
    }

    @Override
    public String toString() {
        return name() + " (" + address + ")";
    }
}
