package io.redisclusterplus.simulation;

import java.util.List;
import io.redisclusterplus.wire.Assignment;
import java.net.SocketException;
import io.redisclusterplus.operator.decision.PodState;
/** A member's pod, as its kubelet runs it. Its address is its uid. */
final class PodModel extends Host {
    /** How long the preStop hook waits after the sidecar last needed it to. */
    private static final int SERVICES_DROP_POD = 3000;

    final int ordinal;
    final String template;
    final MemoryFile state = new MemoryFile();
    /** Null while its container is down. */
    SidecarProcess sidecar;

    boolean labelledMaster;
    boolean terminating;
    /** The last that an operator got through to it. */
    Assignment assignment;

    private final World world;
    private final long createdAt;
    private ConnectionModel client;
    private boolean awaitsReply;
    private long neededAt;
    private boolean ready;
    private long readyChangedAt;

    PodModel(World world, int ordinal, Disk disk) {
        super(world, world.newId(), disk);
        this.world = world;
        this.ordinal = ordinal;
        template = world.template;
        createdAt = world.now();
        readyChangedAt = createdAt;
        sidecar = new SidecarProcess(world, this);
    }

    String name() {
        return "g-" + ordinal;
    }

    boolean answers() {
        return runs() && sidecar != null;
    }

    void take(Assignment next) {
        if (assignment == null || next.epoch() >= assignment.epoch()) {
            assignment = next;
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

    void restartWhatIsDown() {
        if (powered && world.pods.get(ordinal) == this) {
            redis = redis.dead ? new RedisModel(world, this) : redis;
            sidecar = sidecar == null ? new SidecarProcess(world, this) : sidecar;
        }
    }

    void delete() {
        if (!terminating) {
            terminating = true;
            neededAt = world.now();
            readyChangedAt = neededAt;
            world.trace("deleting " + this);
        }
    }

    /** Says whether the pod has ended. */
    boolean runKubelet() {
        if (ready != (answers() && sidecar.loop.ready())) {
            ready = !ready;
            readyChangedAt = terminating ? readyChangedAt : world.now();
        }
        if (sidecar != null && sidecar.loop.handingOver()) {
            neededAt = world.now();
        }
        if (!terminating || world.now() - neededAt <= SERVICES_DROP_POD) {
            return false;
        }
        if (redis.serving()) {
            redis.save();
        }
        crashSidecar(true);
        redis.dead = true;
        return true;
    }

    /** A client that reaches every pod keeps one write under way here, and reconnects when it is closed. */
    void write(int number) {
        try {
            awaitsReply &= client != null && client.poll() == null;
        } catch (SocketException e) {
            client = null;
            awaitsReply = false;
        }
        if (!awaitsReply && powered && !redis.dead) {
            client = client == null || client.server != redis ? new ConnectionModel(world, World.CLIENTS, redis) : client;
            awaitsReply = true;
            client.send(List.<String[]>of(new String[] {"SADD", "writes", Integer.toString(number)}));
        }
    }

    PodState podState() {
        return new PodState(name(), -1, ordinal, address, address, "node-" + ordinal, World.instant(createdAt), terminating, !redis.dead, ready, World.instant(readyChangedAt), labelledMaster, template, !template.equals(world.template), null);
    }

    @Override
    public String toString() {
        return name() + " (" + address + ")";
    }
}
