package io.redisclusterplus.e2e.soak;

import io.redisclusterplus.e2e.faults.FaultFixture;
import io.redisclusterplus.e2e.faults.Load;
import java.io.IOException;
import java.util.List;
import java.util.UUID;

/** What the soak does to a group. Each lasts until what it returns is closed. */
enum SoakFault {
    KILL_REDIS(
            Cost.MEMBER,
            (fixture, pod) -> once(() -> fixture.group.process(pod, "redis").destroyForcibly())),
    KILL_SIDECAR(
            Cost.MEMBER,
            (fixture, pod) -> once(() -> fixture.group.process(pod, "sync").destroyForcibly())),
    FREEZE_POD(Cost.MEMBER, (fixture, pod) -> fixture.freeze(pod, "redis", "sync")),
    PARTITION(Cost.MEMBER, (fixture, pod) -> fixture.cutOff(pod, List.of(FaultFixture.POD_NETWORK), false)),
    BREAK_DISK(Cost.MEMBER, FaultFixture::breakDisk),

    FREEZE_REDIS(Cost.MEMBER_AND_ITS_TIME, (fixture, pod) -> fixture.freeze(pod, "redis")),
    SCRIPT(Cost.MEMBER_AND_ITS_TIME, imposing(Load.Condition.SCRIPT)),
    LOSSY_LINK(
            Cost.MEMBER_AND_ITS_TIME,
            (fixture, pod) -> fixture.sandbox.drop(
                    fixture.nodeOf(pod),
                    List.of("FORWARD -d " + fixture.addressOf(pod) + " -m statistic --mode random --probability 0.2"))),
    SLOW_LINK(Cost.MEMBER_AND_ITS_TIME, SoakFault::slowLink),

    SWITCHOVER(
            Cost.NOTHING,
            (fixture, pod) -> once(() -> fixture.namespace.kubectl(
                    "annotate",
                    "--overwrite",
                    "rcp/g",
                    "redisclusterplus.io/switchover=" + fixture.group.replicas().getLast()))),
    KILL_AN_OPERATOR(
            Cost.NOTHING,
            (fixture, pod) -> once(() -> fixture.sandbox.kubectl(
                    "-n",
                    "rcp-system",
                    "delete",
                    "pod",
                    fixture.sandbox.leader(),
                    "--grace-period=1",
                    "--wait=false"))),
    SLOW_READS(Cost.NOTHING, imposing(Load.Condition.SLOW_READS)),
    MAX_CLIENTS(Cost.ITS_TIME, imposing(Load.Condition.AT_MAX_CLIENTS)),
    PAUSE(Cost.ITS_TIME, imposing(Load.Condition.PAUSED)),
    OUT_OF_MEMORY(Cost.ITS_TIME, imposing(Load.Condition.OUT_OF_MEMORY)),

    DELETE_POD(
            Cost.A_COPY, (fixture, pod) -> once(() -> fixture.namespace.kubectl("delete", "pod", pod, "--wait=false"))),
    DELETE_EVERY_POD(
            Cost.A_COPY,
            (fixture, pod) -> once(() -> fixture.namespace.kubectl(
                    "delete", "pods", "-l", "statefulset.kubernetes.io/pod-name", "--wait=false"))),
    SCALE(
            Cost.A_COPY,
            (fixture, pod) -> once(() ->
                    fixture.group.scale(3 - Integer.parseInt(fixture.namespace.get("rcp/g", "{.spec.replicas}"))))),
    UPGRADE(
            Cost.A_COPY,
            (fixture, pod) -> once(() ->
                    fixture.group.patch("podTemplate: {metadata: {annotations: {soak: s" + UUID.randomUUID() + "}}}"))),
    RESTART(
            Cost.A_COPY,
            (fixture, pod) -> once(() -> fixture.namespace.kubectl("rollout", "restart", workloadOf(pod)))),
    DELETE_STATEFULSET(
            Cost.A_COPY,
            (fixture, pod) -> once(() -> fixture.namespace.kubectl("delete", workloadOf(pod), "--wait=false"))),
    SCALE_STATEFULSET_TO_ZERO(
            Cost.A_COPY,
            (fixture, pod) -> once(() -> fixture.namespace.kubectl("scale", workloadOf(pod), "--replicas=0"))),
    HIBERNATE(Cost.EVERY_POD, (fixture, pod) -> {
        fixture.group.patch("hibernate: true");
        return () -> fixture.group.patch("hibernate: false");
    }),
    ORPHAN_AND_ADOPT(Cost.EVERY_POD, (fixture, pod) -> once(fixture.group::recreateOverOrphans)),
    DAMAGE_FILES(Cost.MEMBER, (fixture, pod) -> once(() -> fixture.damageReplicasFiles(pod))),
    RESIZE(
            Cost.NOTHING,
            (fixture, pod) -> once(() -> fixture.group.patch("resources: {limits: {memory: "
                    + (fixture.namespace
                                    .get("rcp/g", "{.spec.resources.limits.memory}")
                                    .equals("256Mi")
                            ? "192Mi"
                            : "256Mi")
                    + "}}"))),
    AUTOSCALE(Cost.NOTHING, (fixture, pod) -> once(() -> fixture.group.resize(pod, "320Mi"))),
    STALLED_SUBSCRIBERS(Cost.NOTHING, imposing(Load.Condition.STALLED_SUBSCRIBERS));

    final Cost cost;
    final Injection injection;

    /** What a fault may cost. */
    enum Cost {
        NOTHING,
        /** Plain Redis would take no write from a new client while it lasts. */
        ITS_TIME,
        /** A planned change, which leaves one copy fewer for a while. */
        A_COPY,
        /** A planned change to the whole group, during which no master may be chosen. */
        EVERY_POD,
        /** The member may be lost. */
        MEMBER,
        /** The member may be lost, or be waited for. */
        MEMBER_AND_ITS_TIME;

        boolean losesMember() {
            return this == MEMBER || this == MEMBER_AND_ITS_TIME;
        }
    }

    interface Injection {
        AutoCloseable into(FaultFixture fixture, String pod) throws IOException;
    }

    SoakFault(Cost cost, Injection injection) {
        this.cost = cost;
        this.injection = injection;
    }

    /** Whether it can be done to that kind of group. */
    boolean appliesTo(String group) {
        return switch (this) {
            case BREAK_DISK -> group.equals("rdb");
            case HIBERNATE, DAMAGE_FILES -> group.equals("rdb") || group.equals("aof");
            default -> true;
        };
    }

    /** Whether it takes pods away that it is not aimed at. */
    boolean reachesOtherPods() {
        return (cost == Cost.A_COPY && this != DELETE_POD) || cost == Cost.EVERY_POD;
    }

    private static String workloadOf(String pod) {
        return "statefulset/" + pod.substring(0, pod.lastIndexOf('-'));
    }

    private static AutoCloseable once(Runnable step) {
        step.run();
        return () -> {};
    }

    private static Injection imposing(Load.Condition condition) {
        return (fixture, pod) -> fixture.load.impose(condition, fixture.addressOf(pod));
    }

    /** The shell keeps the pod's network namespace at hand, whatever becomes of its processes. */
    private static AutoCloseable slowLink(FaultFixture fixture, String pod) throws IOException {
        Process shell = new ProcessBuilder(
                        "nsenter",
                        "-n",
                        "-t",
                        Long.toString(fixture.group.process(pod, "sync").pid()),
                        "sh",
                        "-ec",
                        "tc qdisc add dev eth0 root tbf rate 1mbit burst 16k latency 300ms;"
                                + " echo slow; read -r line || :; tc qdisc del dev eth0 root")
                .redirectErrorStream(true)
                .start();
        String said = shell.inputReader().readLine();
        if (!"slow".equals(said)) {
            throw new IOException(said);
        }
        return () -> {
            shell.getOutputStream().close();
            shell.waitFor();
        };
    }
}
