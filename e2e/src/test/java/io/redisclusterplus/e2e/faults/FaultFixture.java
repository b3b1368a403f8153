package io.redisclusterplus.e2e.faults;

import io.fabric8.kubernetes.api.model.Pod;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Namespace;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Freeze;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A group on the sandbox, the load on it, and the ways to hurt it. */
public final class FaultFixture implements AutoCloseable {
    /** Every pod's address is in it, and no test client's. */
    public static final String POD_NETWORK = "10.244.0.0/16";

    public final Sandbox sandbox;
    public final Namespace namespace;
    public final Group group;
    public final Load load;
    private final String password;
    private Ledger ledger;

    /** {@code fields} are those of the spec. */
    public FaultFixture(Sandbox sandbox, String fields) throws IOException {
        this.sandbox = sandbox;
        namespace = new Namespace(sandbox);
        group = new Group(namespace, "g", "{" + fields + "}");
        awaitWhole();
        password = group.password();
        load = new Load(sandbox, password);
    }

    /** One whose master is busy and full, with a ledger whose client gives up on an answer after half a second. */
    public static FaultFixture underLoad(Sandbox sandbox, String fields) throws IOException {
        FaultFixture fixture = new FaultFixture(sandbox, fields + ", " + Load.SPEC);
        fixture.startLedger(1).aimAt("service", fixture.serviceAddress("master"), Duration.ofMillis(500));
        fixture.awaitLoad();
        fixture.ledger.awaitWrites(50);
        return fixture;
    }

    /** In place of any earlier one. */
    public Ledger startLedger(int shards) throws IOException {
        Optional.ofNullable(ledger).ifPresent(Ledger::close);
        ledger = new Ledger(sandbox, password, shards);
        return ledger;
    }

    public Ledger ledger() {
        return ledger;
    }

    public String serviceAddress(String name) {
        return namespace.get("service/g-" + name, "{.spec.clusterIP}");
    }

    /** Changes the spec of one that is {@link #underLoad}. */
    void apply(String fields) {
        group.apply("{" + fields + ", " + Load.SPEC + "}");
    }

    public void aimAtEveryPod() {
        List<String> hosts = addresses();
        hosts.forEach(ledger::aimAtPod);
        load.aimAt(hosts);
    }

    public void awaitLoad() {
        load.aimAt(addresses());
        load.awaitBusyAndFull();
    }

    public void awaitWhole() {
        group.await(
                "every member to serve and vote",
                status -> status.condition("Ready").orElseThrow().holds()
                        && (status.shards() != null
                                || status.intent().voters().size() == Math.min(3, status.replicas())));
    }

    List<String> addresses() {
        return Stream.of(namespace
                        .kubectl(
                                "get",
                                "pods",
                                "-l",
                                "statefulset.kubernetes.io/pod-name",
                                "-o",
                                "jsonpath={.items[*].status.podIP}")
                        .split(" "))
                .filter(address -> !address.isEmpty())
                .toList();
    }

    public String addressOf(String pod) {
        return group.pod(pod).getStatus().getPodIP();
    }

    public String nodeOf(String pod) {
        return group.pod(pod).getSpec().getNodeName();
    }

    AutoCloseable cutMasterOff(List<String> pods, boolean fromApiServer) {
        return cutOff(group.master(), pods, fromApiServer);
    }

    /** Cuts a member off from pods, the API server or both. The test's clients can still reach it. */
    public AutoCloseable cutOff(String name, List<String> pods, boolean fromApiServer) {
        Pod pod = group.pod(name);
        String own = pod.getStatus().getPodIP();
        List<String> rules = new ArrayList<>();
        for (String other : pods) {
            rules.addAll(List.of("FORWARD -s " + own + " -d " + other, "FORWARD -s " + other + " -d " + own));
        }
        if (fromApiServer) {
            rules.addAll(List.of("OUTPUT -p tcp --dport 6443", "FORWARD -p tcp --dport 6443"));
        }
        return sandbox.drop(pod.getSpec().getNodeName(), rules);
    }

    /** Suspends containers of a pod. */
    public AutoCloseable freeze(String pod, String... containers) {
        return Freeze.of(Stream.of(containers)
                .map(container -> group.process(pod, container))
                .toList());
    }

    /** Puts a folder where a member's RDB file goes, and has Redis fail to save. */
    public AutoCloseable breakDisk(String pod) {
        String volume = namespace.get("pvc/data-" + pod, "{.spec.volumeName}");
        String file = sandbox.folderOf(volume).resolve("dump.rdb").toString();
        Commands.run("rm", "-f", file);
        Commands.run("mkdir", "-p", file + "/in-the-way");
        namespace.attempt("", "exec", pod, "-c", "redis", "--", "redis-cli", "bgsave", "schedule");
        return () -> Commands.run("rm", "-rf", file);
    }

    /** Garbles the RDB files of a replica, which is this pod if it is one, and crashes its Redis. */
    public void damageReplicasFiles(String preferred) {
        List<String> replicas = group.replicas();
        String pod = replicas.contains(preferred) ? preferred : replicas.getFirst();
        ProcessHandle redis = group.process(pod, "redis");
        Commands.run(
                "find",
                sandbox.folderOf(namespace.get("pvc/data-" + pod, "{.spec.volumeName}"))
                        .toString(),
                "-maxdepth",
                "2",
                "-type",
                "f",
                "-name",
                "*.rdb",
                "-exec",
                "dd",
                "if=/dev/zero",
                "of={}",
                "bs=64",
                "count=1",
                "conv=notrunc",
                ";");
        redis.destroyForcibly();
    }

    AutoCloseable stopOperator() {
        sandbox.scaleOperator(0);
        return () -> sandbox.scaleOperator(2);
    }

    /** The numbers of the ledger that these masters have. */
    public Set<String> kept(List<String> masters) {
        return masters.stream()
                .flatMap(master -> ledger.keys().stream()
                        .flatMap(key -> group.redis(master, "smembers", key).lines()))
                .filter(line -> line.matches("\\d+"))
                .collect(Collectors.toSet());
    }

    @Override
    public void close() {
        Optional.ofNullable(ledger).ifPresent(Ledger::close);
        load.close();
        group.close();
        namespace.close();
    }
}
