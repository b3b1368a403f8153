package io.redisclusterplus.e2e.rdma;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.e2e.Plugin;
import io.redisclusterplus.e2e.cluster.Cluster;
import io.redisclusterplus.e2e.cluster.Clusters;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Namespace;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.shards.Shards;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.TestCertificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/**
 * Groups on the sandbox's RDMA node: real verbs on Soft-RoCE, the real shared device plugin, and a stand-in for Multus.
 * {@code make test-rdma} runs it.
 */
@ExtendWith(Clusters.class)
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class RdmaPodsRun {
    private static final String RDMA_NODE = "node-2";
    private static final String PLAIN_NODE = "node-1";
    private static final String RESOURCE = "rdma/hca_shared_devices_a";
    private static final String GROUP = "gallery-shared";

    private static final int IMAGES = 600;
    /** What an image of 93,696 bytes cannot be compressed below. */
    private static final int RANDOM_BYTES = 70_272;
    /** The largest RoCE packet. */
    private static final int MTU = 4096;

    /** With TLS or with six pods, a probe every second would take much of the emulated processor. */
    private static final String SELDOM_PROBED =
            "podTemplate: {spec: {containers: [{name: sync, readinessProbe: {periodSeconds: 10}}]}}";

    private static Sandbox sandbox;

    @AutoClose
    private Namespace namespace;

    @TempDir
    private Path folder;

    private Group group;
    private List<String> tlsOptions = List.of();

    @BeforeAll
    static void startTheRdmaNode(Cluster cluster) {
        sandbox = Sandbox.required(cluster);
        sandbox.installChart(
                "--set", "operator.replicas=1,operator.nodeSelector.kubernetes\\.io/hostname=" + PLAIN_NODE);
        sandbox.control("rdma-node", RDMA_NODE);
    }

    @BeforeEach
    void createNamespace() {
        namespace = new Namespace(sandbox);
    }

    @AfterEach
    void leaveTheGuestIdle() {
        sandbox.offerDevices(PLAIN_NODE, RESOURCE, 0);
        sandbox.kubectl("uncordon", RDMA_NODE);
        namespace.attempt("", "delete", "rcp,statefulsets", "--all", "--cascade=orphan");
        namespace.attempt("", "delete", "pods", "--all", "--grace-period=1", "--timeout=5m");
    }

    /** The shared-device example, with these lines of YAML. */
    private void applyExample(String inSpec, String inRdma) throws IOException {
        String example = Files.readString(Path.of("deploy/examples/rdma-shared-device.yaml"));
        assertThat(example).endsWith("network: rdma-net\n");
        apply(GROUP, example + "      " + inRdma + "\n", inSpec);
    }

    /** With no replica yet, the timeout that emulation needs, and these lines of YAML. */
    private void apply(String name, String example, String inSpec) {
        assertThat(example).contains("  replicas: 3\n");
        namespace.apply(example.replace(
                "  replicas: 3\n", "  replicas: 0\n  failover: {timeoutSeconds: 30}\n  " + inSpec + "\n"));
        group = Group.existing(namespace, name, !tlsOptions.isEmpty());
        awaitReady();
    }

    private void awaitReady() {
        group.awaitReady(Duration.ofMinutes(15));
    }

    private void allowPrivilegedPods() {
        sandbox.kubectl(
                "label", "namespace", namespace.name(), "--overwrite", "pod-security.kubernetes.io/enforce=privileged");
    }

    /** From the control node, since the guest's kubelet would be slow to pass them on. */
    private void loadImages(String pod, String prefix, int count) {
        Random random = new Random(count);
        byte[] image = new byte[RANDOM_BYTES];
        StringBuilder commands = new StringBuilder();
        for (int i = 0; i < count; i++) {
            random.nextBytes(image);
            String key = prefix + "image:" + i;
            String value = Base64.getEncoder().encodeToString(image);
            commands.append("*3\r\n$3\r\nSET\r\n$%d\r\n%s\r\n$%d\r\n%s\r\n"
                    .formatted(key.length(), key, value.length(), value));
        }
        ProcessBuilder client = sandbox.command(
                "run",
                "control",
                "redis-cli",
                "--pipe",
                "-h",
                group.pod(pod).getStatus().getPodIP());
        client.command().addAll(tlsOptions);
        client.environment().put("REDISCLI_AUTH", group.password());
        assertThat(Commands.run(client, commands.toString())).endsWith("errors: 0, replies: " + count);
    }

    /** Scales every master from no replica to two. */
    private void scaleOutOverRdma(int imagesInAll) {
        long before =
                RdmaInGuest.packets(sandbox.control("run", RDMA_NODE, "rdma", "statistic", "show", "link", "rxe0/1"));

        group.scale(2);
        awaitReady();

        long packets =
                RdmaInGuest.packets(sandbox.control("run", RDMA_NODE, "rdma", "statistic", "show", "link", "rxe0/1"))
                        - before;
        System.out.printf("Two copies of %d images crossed the device in %d packets%n", imagesInAll, packets);
        RedisClusterPlusStatus status = group.status();
        assertThat(status.condition("RdmaActive").orElseThrow().holds())
                .as(group::diagnosis)
                .isTrue();
        assertThat(status.members())
                .filteredOn(member -> member.role().equals("replica"))
                .allSatisfy(member -> assertThat(member.transport()).isEqualTo("RDMA"));
        assertThat(status.readyReplicas()).isEqualTo(2);
        assertThat(packets).isGreaterThan(2L * imagesInAll * RANDOM_BYTES / MTU);
    }

    private void loadAndScaleOut() {
        loadImages(group.master(), "", IMAGES);
        String digest = group.redis(group.master(), "debug", "digest");
        scaleOutOverRdma(IMAGES);
        group.assertEveryMemberHas(digest);
    }

    private String rdmaActive() {
        return group.status().condition("RdmaActive").orElseThrow().message();
    }

    @Test
    void theExampleScalesOutUnderRestrictedPodSecurityAndTheDoctorPasses() throws IOException {
        applyExample("", "");

        loadAndScaleOut();

        assertThat(rdmaActive()).contains("memlock is 8 MiB");
        String findings = new Plugin(namespace).run("doctor", GROUP);
        System.out.println(findings);
        assertThat(findings).contains("1 of 3 nodes offer " + RESOURCE, "3 running pods are attached");
        assertThat(findings.lines())
                .filteredOn(line -> line.contains("1 MiB came intact"))
                .hasSize(3);
    }

    @Test
    void withLockMemoryTheWholeTableIsRegistered() throws IOException {
        allowPrivilegedPods();
        applyExample("", "lockMemory: true");

        loadAndScaleOut();

        assertThat(rdmaActive()).doesNotContain("memlock");
    }

    @Test
    void theSriovExampleScalesOutOnStandInsForItsPlugins() throws IOException {
        allowPrivilegedPods();
        apply("gallery-sriov", Files.readString(Path.of("deploy/examples/rdma-sriov.yaml")), "");

        loadAndScaleOut();

        assertThat(rdmaActive()).doesNotContain("memlock");
        assertThat(group.pod(group.master()).getMetadata().getAnnotations().get("k8s.v1.cni.cncf.io/network-status"))
                .contains("/sriov-rdma", "198.51.100.");
    }

    @Test
    void withTlsTheEncryptedTableIsReadByRdma() throws IOException {
        Engine.assumeTls();
        namespace.putCertificate("cert", new TestCertificates(folder).issue());
        tlsOptions = List.of("--tls", "--insecure");

        applyExample("tls: {secretName: cert}\n  " + SELDOM_PROBED, "");

        loadAndScaleOut();
    }

    @Test
    void shardsScaleOutWithLockMemory() throws IOException {
        allowPrivilegedPods();
        applyExample("shards: 2\n  " + SELDOM_PROBED, "lockMemory: true");
        Shards shards = new Shards(group);
        // These tags hash to the slots 3300 and 15495, which are on either side of the middle.
        boolean inOrder = group.redis(group.masterOf(0), "exists", "{b}").equals("0");
        loadImages(group.masterOf(inOrder ? 0 : 1), "{b}", IMAGES / 2);
        loadImages(group.masterOf(inOrder ? 1 : 0), "{a}", IMAGES / 2);

        scaleOutOverRdma(IMAGES);

        assertThat(shards.keys()).isEqualTo(IMAGES);
        shards.awaitEveryReplica();
    }

    @Test
    void autoFallsBackForAMemberWithNoDeviceAndTheDoctorNamesTheCause() throws IOException {
        applyExample("", "");
        loadImages(GROUP + "-0", "", 50);
        sandbox.offerDevices(PLAIN_NODE, RESOURCE, 1);
        sandbox.kubectl("cordon", RDMA_NODE);
        group.scale(1);
        awaitReady();
        sandbox.kubectl("uncordon", RDMA_NODE);

        assertThat(group.status().transport()).isIn("TCP", "Direct");
        assertThat(rdmaActive()).contains("RDMA is unavailable on " + GROUP + "-1", "there is no RDMA device");
        group.assertEveryMemberHas(group.redis(GROUP + "-0", "debug", "digest"));
        Commands.Result doctor = new Plugin(namespace).attempt("", "doctor", GROUP);
        System.out.println(doctor.output());
        assertThat(doctor.status()).isNotZero();
        assertThat(doctor.output()).contains("/dev/infiniband/rdma_cm is missing", "1 MiB came intact");
    }
}
