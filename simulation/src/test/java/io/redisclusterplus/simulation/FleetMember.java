package io.redisclusterplus.simulation;

import io.redisclusterplus.sync.agent.OperatorLink;
import io.redisclusterplus.sync.agent.ReportingMember;
import io.redisclusterplus.sync.fill.transport.LinkServer;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.PodContract;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** A simulated pod whose sidecar serves the operator's link on a real socket. */
final class FleetMember implements ReportingMember, Closeable {
    /** As often as an idle master's sidecar takes one. */
    private static final long SAMPLE_MILLIS = 5000;

    private static final KeyspaceSample.Table NO_TABLE = new KeyspaceSample.Table(0, 0, false, null);
    private static final KeyspaceSample.Table TABLE = new KeyspaceSample.Table(
            100_000, 1 << 20, false, new KeyspaceSample.Growth(131_072, 2 << 20, 212_075, 4 << 20, false));

    final PodModel pod;
    private final World world;
    private final LinkServer server;

    /** {@code token} is the real group's. */
    FleetMember(World world, PodModel pod, String podUid, GroupToken token) throws IOException {
        this.world = world;
        this.pod = pod;
        server = new LinkServer(new Address(pod.address, PodContract.LINK_PORT), token::linkSecret)
                .on(OperatorKey.Proof.class, new OperatorLink(podUid, token, this)::serveOperator)
                .start();
    }

    /** The model has no hash tables, so a master reports made-up ones for the rehash guard to work on. */
    @Override
    public MemberReport report() {
        long sequence = (world.now() + Math.floorMod(pod.address.hashCode() * 997, SAMPLE_MILLIS)) / SAMPLE_MILLIS;
        List<KeyspaceSample.Database> databases = List.of(new KeyspaceSample.Database(0, TABLE, NO_TABLE));
        return pod.sidecar.loop.report(
                pod.redis.isMaster()
                        ? new KeyspaceSample(
                                sequence,
                                "Redis 7.4.1",
                                true,
                                20 << 20,
                                30 << 20,
                                700 << 20,
                                true,
                                false,
                                databases,
                                null)
                        : null);
    }

    @Override
    public FailoverTimeout timeout() {
        return pod.sidecar.loop.timeout();
    }

    @Override
    public void heardFromOperator(Assignment assignment) {
        if (assignment == null) {
            pod.sidecar.hear(null);
            return;
        }
        synchronized (world) {
            pod.take(assignment);
        }
    }

    @Override
    public Closeable onChange(Runnable listener) {
        pod.sidecar.afterTurn.add(listener);
        return () -> pod.sidecar.afterTurn.remove(listener);
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
