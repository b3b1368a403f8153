package io.redisclusterplus.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Each fault, with what must hold through it. Every one ends with the group whole again. */
public enum Fault {
    KILL_REDIS(2, Loss.UNCONFIRMED, scene -> killRedis(scene, scene.group.master())),
    KILL_REDIS_WITH_ONE_REPLICA(1, Loss.UNCONFIRMED, scene -> killRedis(scene, scene.group.master())),
    KILL_REDIS_TWICE(2, Loss.UNCONFIRMED, scene -> {
        String first = scene.group.master();
        killRedis(scene, first);
        killRedis(
                scene,
                scene.group
                        .await(
                                "another master",
                                status -> status.master() != null
                                        && !status.master().equals(first))
                        .master());
    }),
    KILL_REDIS_WITH_THE_OPERATOR_DOWN(2, Loss.UNCONFIRMED, scene -> {
        long fault;
        try (AutoCloseable down = scene.stopOperator()) {
            fault = System.nanoTime();
            scene.group.process(scene.group.master(), "redis").destroyForcibly();
        }
        scene.ledger.awaitNewMaster(fault);
    }),
    KILL_SIDECAR(2, Loss.NONE, scene -> {
        String master = scene.group.master();
        String before = scene.group.containerId(master, "sync");
        scene.group.process(master, "sync").destroyForcibly();
        Eventually.holds("a new sidecar", () -> !before.equals(scene.group.containerId(master, "sync")));
    }),
    DELETE_POD(
            2,
            Loss.NONE,
            scene -> untilNewMaster(scene, () -> scene.namespace.kubectl("delete", "pod", scene.group.master()))),
    FORCE_DELETE_POD(
            2,
            Loss.UNCONFIRMED,
            scene -> untilNewMaster(
                    scene,
                    () -> scene.namespace.kubectl(
                            "delete", "pod", scene.group.master(), "--force", "--grace-period=0"))),
    KILL_NODE(
            2,
            Loss.UNCONFIRMED,
            scene -> during(scene, () -> scene.sandbox.killNodes(scene.nodeOf(scene.group.master())))),
    KILL_TWO_NODES(2, Loss.ANY, scene -> {
        // An operator must be left to fail over, so the replica that shares a node with one survives.
        String operators = scene.sandbox.kubectl("-n", "rcp-system", "get", "pods", "-o", "jsonpath={..nodeName}");
        List<String> nodes = scene.group.replicas().stream()
                .map(scene::nodeOf)
                .sorted(Comparator.comparing(operators::contains))
                .toList();
        during(scene, () -> scene.sandbox.killNodes(scene.nodeOf(scene.group.master()), nodes.getFirst()));
    }),
    KILL_A_REPLICAS_NODE(2, Loss.NONE, scene -> {
        try (AutoCloseable lost =
                scene.sandbox.killNodes(scene.nodeOf(scene.group.replicas().getFirst()))) {
            scene.ledger.awaitWrites(800);
        }
    }),
    FREEZE_NODE(2, Loss.UNCONFIRMED, scene -> {
        String node = scene.nodeOf(scene.group.master());
        during(scene, () -> {
            scene.sandbox.control("freeze", node);
            return () -> scene.sandbox.control("thaw", node);
        });
    }),
    FREEZE_REDIS(2, Loss.UNCONFIRMED, scene -> {
        String pid =
                Long.toString(scene.group.process(scene.group.master(), "redis").pid());
        during(scene, () -> {
            Commands.run("kill", "-STOP", pid);
            return () -> Commands.run("kill", "-CONT", pid);
        });
    }),
    PARTITION_FROM_PEERS(2, Loss.NONE, scene -> {
        try (AutoCloseable cut = scene.cutMasterOff(scene.addresses(), false)) {
            scene.group.await("the replicas to stop serving", status -> status.readyReplicas() == 0);
            scene.ledger.awaitWrites(50);
        }
    }),
    PARTITION_FROM_API_SERVER(2, Loss.NONE, scene -> during(scene, () -> scene.cutMasterOff(List.of(), true))),
    PARTITION_FROM_BOTH(
            2, Loss.UNCONFIRMED, scene -> during(scene, () -> scene.cutMasterOff(List.of("10.244.0.0/16"), true))),
    PARTITION_WITH_THE_SIDECAR_DEAD(2, Loss.UNCONFIRMED, scene -> {
        String pid =
                Long.toString(scene.group.process(scene.group.master(), "sync").pid());
        during(scene, () -> {
            // Stopped and only then killed, because the kubelet would restart it too soon to prove anything.
            AutoCloseable cut = scene.cutMasterOff(List.of("10.244.0.0/16"), true);
            Commands.run("kill", "-STOP", pid);
            return () -> {
                Commands.run("kill", "-KILL", pid);
                cut.close();
            };
        });
    }),
    STOP_OPERATOR_AND_API_SERVER(2, Loss.NONE, scene -> {
        try (AutoCloseable down = scene.stopOperator();
                AutoCloseable cut = scene.sandbox.drop("control", List.of("INPUT -p tcp --dport 6443"))) {
            scene.ledger.awaitWrites(2000);
        }
        assertThat(scene.ledger.masters()).isEqualTo(1);
    }),
    DRAIN(2, Loss.NONE, scene -> {
        String node = scene.nodeOf(scene.group.master());
        try (AutoCloseable cordon = () -> scene.sandbox.kubectl("uncordon", node)) {
            untilNewMaster(
                    scene,
                    () -> scene.sandbox.kubectl("drain", node, "--delete-emptydir-data", "--force", "--timeout", "3m"));
        }
    }),
    SWITCHOVER(2, Loss.NONE, scene -> untilNewMaster(scene, () -> scene.group.requestSwitchover("g-2"))),
    SWITCHOVER_WITH_BOTH_OPERATORS_KILLED(2, Loss.NONE, scene -> {
        List<ProcessHandle> operators = Stream.of(scene.sandbox
                        .kubectl(
                                "-n",
                                "rcp-system",
                                "get",
                                "pods",
                                "-o",
                                "jsonpath={..containerStatuses[0].containerID}")
                        .split(" "))
                .map(scene.sandbox::processOf)
                .toList();
        untilNewMaster(scene, () -> {
            scene.group.requestSwitchover("g-2");
            // Somewhere among its steps, and elsewhere each time.
            LockSupport.parkNanos(new Random().nextLong(80_000_000));
            operators.forEach(ProcessHandle::destroyForcibly);
        });
        scene.sandbox.kubectl("-n", "rcp-system", "rollout", "restart", "deployment/rcp-operator");
        scene.sandbox.awaitOperators();
    }),
    CHANGE_TIMEOUT_THEN_PARTITION(2, Loss.UNCONFIRMED, scene -> {
        String pods = scene.group.incarnations();
        String master = scene.group.master();
        scene.group.apply("{replicas: 2, failover: {timeoutSeconds: 10}}");
        scene.group.awaitReady();
        try (AutoCloseable cut = scene.cutMasterOff(List.of("10.244.0.0/16"), false)) {
            // Longer than a whole failover takes at one second.
            scene.ledger.awaitWritesFor(Duration.ofMillis(3500));
        }
        scene.awaitWhole();
        assertThat(scene.group.master()).isEqualTo(master);
        assertThat(scene.group.incarnations()).isEqualTo(pods);
        // The master's permit is still a long one when the operator turns impatient.
        during(scene, () -> {
            AutoCloseable cut = scene.cutMasterOff(List.of("10.244.0.0/16"), true);
            scene.group.apply("{replicas: 2, failover: {timeoutSeconds: 1}}");
            return cut;
        });
    }),
    CHANGE_IMAGE(
            2,
            Loss.NONE,
            scene -> untilNewMaster(
                    scene, () -> scene.group.apply("{replicas: 2, image: '" + scene.sandbox.laterImage() + "'}")));

    private final int replicas;
    private final Loss allowed;
    private final Injection injection;

    /** What acknowledged writes a fault may cost. */
    private enum Loss {
        NONE,
        /** Those that {@code WAIT 1} did not confirm. */
        UNCONFIRMED,
        /** More than one member is lost. */
        ANY
    }

    private interface Injection {
        void into(Scene scene) throws Exception;
    }

    /** How one run went. */
    public record Outcome(int acknowledged, int lost, int confirmedLost, long masters, Duration longestGap) {}

    Fault(int replicas, Loss allowed, Injection injection) {
        this.replicas = replicas;
        this.allowed = allowed;
        this.injection = injection;
    }

    private static void killRedis(Scene scene, String pod) {
        ProcessHandle redis = scene.group.process(pod, "redis");
        untilNewMaster(scene, redis::destroyForcibly);
    }

    private static void untilNewMaster(Scene scene, Runnable fault) {
        long at = System.nanoTime();
        fault.run();
        scene.ledger.awaitNewMaster(at);
    }

    private static void during(Scene scene, Callable<AutoCloseable> fault) throws Exception {
        long at = System.nanoTime();
        try (AutoCloseable lasting = fault.call()) {
            scene.ledger.awaitNewMaster(at);
            scene.ledger.awaitWrites(100);
        }
    }

    /** Runs it on a new group, and fails if an invariant does. */
    public Outcome run(Sandbox sandbox) throws Exception {
        try (Scene scene = new Scene(sandbox, replicas)) {
            scene.aimAtEveryPod();
            scene.ledger.awaitWrites(20);
            long start = System.nanoTime();
            try {
                injection.into(scene);
            } catch (RuntimeException e) {
                throw new AssertionError(this + " failed\n" + scene.group.diagnosis(), e);
            }
            scene.awaitWhole();
            scene.aimAtEveryPod();
            scene.ledger.awaitWrites(100);
            scene.ledger.stop();
            return judge(scene, start);
        }
    }

    private Outcome judge(Scene scene, long start) {
        scene.awaitWhole();
        String master = scene.group.master();
        Set<String> kept =
                scene.group.redis(master, "smembers", LedgerWriter.KEY).lines().collect(Collectors.toSet());
        List<Ledger.Ack> lost = scene.ledger.acks().stream()
                .filter(ack -> !kept.contains(ack.number()))
                .toList();
        List<Ledger.Ack> confirmedLost =
                lost.stream().filter(Ledger.Ack::confirmed).toList();
        assertThat(scene.ledger.bySecondWriter(kept))
                .as("%s: writes of a second writer", this)
                .isEmpty();
        assertThat(scene.ledger.acks()).as("%s: WAIT confirmed writes", this).anyMatch(Ledger.Ack::confirmed);
        if (allowed != Loss.ANY) {
            assertThat(allowed == Loss.NONE ? lost : confirmedLost)
                    .as("%s: lost writes", this)
                    .isEmpty();
        }
        assertThat(kept)
                .as("%s: the oldest write", this)
                .contains(scene.ledger.acks().getFirst().number());
        scene.group.assertEveryMemberHas(scene.group.redis(master, "debug", "digest"));
        return new Outcome(
                scene.ledger.acks().size(),
                lost.size(),
                confirmedLost.size(),
                scene.ledger.masters(),
                scene.ledger.longestGap(start));
    }
}
