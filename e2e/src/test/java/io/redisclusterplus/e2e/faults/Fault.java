package io.redisclusterplus.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Freeze;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Each fault, with what must hold through it. Every one ends with the group whole again. */
public enum Fault {
    KILL_REDIS(2, Loss.UNCONFIRMED, fixture -> killRedis(fixture, fixture.group.master())),
    KILL_REDIS_WITH_ONE_REPLICA(1, Loss.UNCONFIRMED, fixture -> killRedis(fixture, fixture.group.master())),
    KILL_REDIS_TWICE(2, Loss.UNCONFIRMED, fixture -> {
        String first = fixture.group.master();
        killRedis(fixture, first);
        killRedis(
                fixture,
                fixture.group
                        .await(
                                "another master",
                                status -> status.master() != null
                                        && !status.master().equals(first))
                        .master());
    }),
    KILL_REDIS_WITH_THE_OPERATOR_DOWN(2, Loss.UNCONFIRMED, fixture -> {
        long fault;
        try (AutoCloseable down = fixture.stopOperator()) {
            fault = System.nanoTime();
            fixture.group.process(fixture.group.master(), "redis").destroyForcibly();
        }
        fixture.ledger().awaitNewMaster(fault);
    }),
    KILL_SIDECAR(2, Loss.NONE, fixture -> {
        String master = fixture.group.master();
        String before = fixture.group.containerId(master, "sync");
        fixture.group.process(master, "sync").destroyForcibly();
        Eventually.holds("a new sidecar", () -> !before.equals(fixture.group.containerId(master, "sync")));
    }),
    DELETE_POD(
            2,
            Loss.NONE,
            fixture ->
                    untilNewMaster(fixture, () -> fixture.namespace.kubectl("delete", "pod", fixture.group.master()))),
    FORCE_DELETE_POD(
            2,
            Loss.UNCONFIRMED,
            fixture -> untilNewMaster(
                    fixture,
                    () -> fixture.namespace.kubectl(
                            "delete", "pod", fixture.group.master(), "--force", "--grace-period=0"))),
    KILL_NODE(
            2,
            Loss.UNCONFIRMED,
            fixture -> during(fixture, () -> fixture.sandbox.killNodes(fixture.nodeOf(fixture.group.master())))),
    KILL_TWO_NODES(2, Loss.ANY, fixture -> {
        // An operator must be left to fail over, so the replica that shares a node with one survives.
        String operators = fixture.sandbox.kubectl("-n", "rcp-system", "get", "pods", "-o", "jsonpath={..nodeName}");
        List<String> nodes = fixture.group.replicas().stream()
                .map(fixture::nodeOf)
                .sorted(Comparator.comparing(operators::contains))
                .toList();
        during(fixture, () -> fixture.sandbox.killNodes(fixture.nodeOf(fixture.group.master()), nodes.getFirst()));
    }),
    KILL_A_REPLICAS_NODE(2, Loss.NONE, fixture -> {
        try (AutoCloseable lost = fixture.sandbox.killNodes(
                fixture.nodeOf(fixture.group.replicas().getFirst()))) {
            fixture.ledger().awaitWrites(800);
        }
    }),
    FREEZE_NODE(2, Loss.STALLED, fixture -> {
        String node = fixture.nodeOf(fixture.group.master());
        during(fixture, () -> {
            fixture.sandbox.control("freeze", node);
            return () -> fixture.sandbox.control("thaw", node);
        });
    }),
    FREEZE_REDIS(2, Loss.STALLED, fixture -> during(fixture, () -> fixture.freeze(fixture.group.master(), "redis"))),

    FREEZE_AND_PARTITION(2, Loss.STALLED, fixture -> {
        String master = fixture.group.master();
        during(fixture, () -> {
            AutoCloseable cut = fixture.cutMasterOff(List.of(FaultFixture.POD_NETWORK), false);
            AutoCloseable frozen = fixture.freeze(master, "redis", "sync");
            return () -> {
                try (cut) {
                    frozen.close();
                    fixture.ledger().awaitWrites(200);
                }
            };
        });
    }),

    SLOW_READS(2, Loss.NONE, fixture -> harmsNoClient(fixture, Load.Condition.SLOW_READS)),
    MAX_CLIENTS(1, Loss.NONE, fixture -> harmsNoClient(fixture, Load.Condition.AT_MAX_CLIENTS)),

    DELETE_POD_WITH_A_REPLICA_STUCK(2, Loss.NONE, Fault::deletePodWithAReplicaStuck),
    DELETE_POD_WITH_THE_ONLY_REPLICA_STUCK(1, Loss.NONE, Fault::deletePodWithAReplicaStuck),

    DELETE_POD_WITH_THE_ONLY_REPLICA_FROZEN(1, Loss.NONE, fixture -> {
        String master = fixture.group.master();
        try (AutoCloseable frozen = fixture.freeze(fixture.group.replicas().getFirst(), "redis", "sync")) {
            untilNewMaster(fixture, () -> fixture.namespace.kubectl("delete", "pod", master, "--wait=false"));
        }
    }),

    MASTER_CANNOT_SAVE(
            "replicas: 1, storage: {size: 1Gi, mode: RDB}",
            Loss.NONE,
            fixture -> during(fixture, () -> fixture.breakDisk(fixture.group.master()))),

    PARTITION_FROM_PEERS(2, Loss.NONE, fixture -> {
        try (AutoCloseable cut = fixture.cutMasterOff(fixture.addresses(), false)) {
            fixture.group.await("the replicas to stop serving", status -> status.readyReplicas() == 0);
            fixture.ledger().awaitWrites(50);
        }
    }),
    PARTITION_FROM_API_SERVER(2, Loss.NONE, fixture -> during(fixture, () -> fixture.cutMasterOff(List.of(), true))),
    PARTITION_FROM_BOTH(
            2,
            Loss.UNCONFIRMED,
            fixture -> during(fixture, () -> fixture.cutMasterOff(List.of(FaultFixture.POD_NETWORK), true))),
    PARTITION_WITH_THE_SIDECAR_DEAD(2, Loss.UNCONFIRMED, fixture -> {
        ProcessHandle sidecar = fixture.group.process(fixture.group.master(), "sync");
        during(fixture, () -> {
            // Stopped and only then killed, because the kubelet would restart it too soon to prove anything.
            AutoCloseable cut = fixture.cutMasterOff(List.of(FaultFixture.POD_NETWORK), true);
            Freeze.of(List.of(sidecar));
            return () -> {
                sidecar.destroyForcibly();
                cut.close();
            };
        });
    }),
    STOP_OPERATOR_AND_API_SERVER(2, Loss.NONE, fixture -> {
        try (AutoCloseable down = fixture.stopOperator();
                AutoCloseable cut = fixture.sandbox.drop("control", List.of("INPUT -p tcp --dport 6443"))) {
            fixture.ledger().awaitWrites(2000);
        }
        assertThat(fixture.ledger().history().masters()).isEqualTo(1);
    }),
    DRAIN(2, Loss.NONE, fixture -> {
        String node = fixture.nodeOf(fixture.group.master());
        try (AutoCloseable cordon = () -> fixture.sandbox.kubectl("uncordon", node)) {
            untilNewMaster(
                    fixture,
                    () -> fixture.sandbox.kubectl(
                            "drain", node, "--delete-emptydir-data", "--force", "--timeout", "3m"));
        }
    }),
    SWITCHOVER(2, Loss.NONE, fixture -> untilNewMaster(fixture, () -> fixture.group.requestSwitchover("g-2"))),
    SWITCHOVER_WITH_BOTH_OPERATORS_KILLED(2, Loss.NONE, fixture -> {
        List<ProcessHandle> operators = fixture.sandbox.operators();
        untilNewMaster(fixture, () -> {
            fixture.group.requestSwitchover("g-2");
            // Somewhere among its steps, and elsewhere each time.
            LockSupport.parkNanos(new Random().nextLong(80_000_000));
            operators.forEach(ProcessHandle::destroyForcibly);
        });
        fixture.sandbox.kubectl("-n", "rcp-system", "rollout", "restart", "deployment/rcp-operator");
        fixture.sandbox.awaitOperators();
    }),
    CHANGE_TIMEOUT_THEN_PARTITION(2, Loss.UNCONFIRMED, fixture -> {
        String pods = fixture.group.incarnations();
        String master = fixture.group.master();
        fixture.apply("replicas: 2, failover: {timeoutSeconds: 10}");
        fixture.group.awaitReady();
        try (AutoCloseable cut = fixture.cutMasterOff(List.of(FaultFixture.POD_NETWORK), false)) {
            // Longer than a whole failover takes at one second.
            fixture.ledger().awaitWritesFor(Duration.ofMillis(3500));
        }
        fixture.awaitWhole();
        assertThat(fixture.group.master()).isEqualTo(master);
        assertThat(fixture.group.incarnations()).isEqualTo(pods);
        // The master's permit is still a long one when the operator turns impatient.
        during(fixture, () -> {
            AutoCloseable cut = fixture.cutMasterOff(List.of(FaultFixture.POD_NETWORK), true);
            fixture.apply("replicas: 2, failover: {timeoutSeconds: 1}");
            return cut;
        });
    }),
    CHANGE_IMAGE(
            2,
            Loss.NONE,
            fixture -> untilNewMaster(
                    fixture, () -> fixture.apply("replicas: 2, image: '" + fixture.sandbox.laterImage() + "'")));

    private final String fields;
    private final Loss allowed;
    private final Injection injection;

    /** What acknowledged writes a fault may cost. */
    private enum Loss {
        NONE,
        /** Those that {@code WAIT 1} did not confirm. */
        UNCONFIRMED,
        /** The same, and a master that was stalled may answer late what it had been sent in time. */
        STALLED,
        /** More than one member is lost. */
        ANY
    }

    private interface Injection {
        void into(FaultFixture fixture) throws Exception;
    }

    /** How one run went. */
    public record Outcome(int acknowledged, int lost, int confirmedLost, long masters, Duration longestGap) {}

    Fault(int replicas, Loss allowed, Injection injection) {
        this("replicas: " + replicas, allowed, injection);
    }

    Fault(String fields, Loss allowed, Injection injection) {
        this.fields = fields;
        this.allowed = allowed;
        this.injection = injection;
    }

    private static void killRedis(FaultFixture fixture, String pod) {
        ProcessHandle redis = fixture.group.process(pod, "redis");
        untilNewMaster(fixture, redis::destroyForcibly);
    }

    private static void deletePodWithAReplicaStuck(FaultFixture fixture) throws Exception {
        String stuck = fixture.group.replicas().getFirst();
        try (AutoCloseable script = fixture.load.impose(Load.Condition.SCRIPT, fixture.addressOf(stuck))) {
            fixture.group.await("it to stop serving", status -> status.readyReplicas() == status.replicas() - 1);
            untilNewMaster(
                    fixture, () -> fixture.namespace.kubectl("delete", "pod", fixture.group.master(), "--wait=false"));
        }
    }

    /** With the operator down, the fence has no help. */
    private static void harmsNoClient(FaultFixture fixture, Load.Condition condition) throws Exception {
        String master = fixture.addressOf(fixture.group.master());
        long start = System.nanoTime();
        try (AutoCloseable down = fixture.stopOperator();
                AutoCloseable imposed = fixture.load.impose(condition, master)) {
            Eventually.holds(
                    "twenty seconds of writes",
                    () -> fixture.ledger().history().acks().stream()
                                    .filter(ack -> ack.sent() > start)
                                    .mapToLong(ack ->
                                            Duration.ofNanos(ack.sent() - start).toSeconds())
                                    .max()
                                    .orElse(0)
                            > 20);
        }
        assertThat(fixture.ledger().failures(master, start)).isEmpty();
    }

    private static void untilNewMaster(FaultFixture fixture, Runnable fault) {
        long at = System.nanoTime();
        fault.run();
        fixture.ledger().awaitNewMaster(at);
    }

    private static void during(FaultFixture fixture, Callable<AutoCloseable> fault) throws Exception {
        long at = System.nanoTime();
        try (AutoCloseable lasting = fault.call()) {
            fixture.ledger().awaitNewMaster(at);
            fixture.ledger().awaitWrites(100);
        }
    }

    /** Runs it on a new group under load, and fails if an invariant does. */
    public Outcome run(Sandbox sandbox) throws Exception {
        try (FaultFixture fixture = FaultFixture.underLoad(sandbox, fields)) {
            fixture.aimAtEveryPod();
            fixture.ledger().awaitWrites(20);
            long start = System.nanoTime();
            try {
                injection.into(fixture);
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(this + " failed\n" + fixture.group.diagnosis(), e);
            }
            fixture.awaitWhole();
            fixture.aimAtEveryPod();
            fixture.ledger().awaitWrites(100);
            fixture.ledger().stop();
            fixture.load.rest();
            return outcomeOf(fixture, start);
        }
    }

    private Outcome outcomeOf(FaultFixture fixture, long start) {
        fixture.awaitWhole();
        String master = fixture.group.master();
        Set<String> kept = fixture.kept(List.of(master));
        WriteHistory history = fixture.ledger().history();
        List<WriteHistory.Ack> lost = history.lost(kept);
        List<WriteHistory.Ack> confirmedLost =
                lost.stream().filter(WriteHistory.Ack::confirmed).toList();
        assertThat(
                        allowed == Loss.STALLED
                                ? history.bySecondWriter()
                                : Stream.concat(history.bySecondWriter().stream(), history.answeredLate(kept).stream())
                                        .toList())
                .as("%s: writes of a second writer", this)
                .isEmpty();
        assertThat(history.acks()).as("%s: WAIT confirmed writes", this).anyMatch(WriteHistory.Ack::confirmed);
        if (allowed != Loss.ANY) {
            assertThat(allowed == Loss.NONE ? lost : confirmedLost)
                    .as("%s: lost writes", this)
                    .isEmpty();
        }
        assertThat(kept)
                .as("%s: the oldest write", this)
                .contains(history.acks().getFirst().number());
        Eventually.passes(() -> assertThat(fixture.group.digests(fixture.group.members()))
                .as("%s: the members' data", this)
                .hasSize(1));
        return new Outcome(
                history.acks().size(),
                lost.size(),
                confirmedLost.size(),
                history.masters(),
                history.longestOutage("service", start).length());
    }
}
