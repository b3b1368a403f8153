package io.redisclusterplus.e2e.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.cluster.ServiceWriter;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.TestCertificates;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * From the last release, built from its commit, to this build.  Both run Redis 7.0, the oldest engine.
 */
@Timeout(value = 20, unit = TimeUnit.MINUTES)
class UpgradeIT extends ClusterTest {

    private static final String SIDECAR = "{.spec.containers[?(@.name=='sync')].image}";
    private static final String RDB = "{replicas: %d, storage: {size: 1Gi, mode: RDB}}";
    private static final String AOF = "{replicas: %d, storage: {size: 1Gi, mode: AOF}}";

    /** In the last release, this means no volumes. */
    private static final String UNSAID = Group.DEFAULT_VOLUMES;

    private final List<ServiceWriter> writers = new ArrayList<>();

    @TempDir
    private Path folder;

    private Sandbox sandbox;
    private String[] engine;

    @BeforeEach
    void installTheRelease() {
        sandbox = Sandbox.required(cluster);
        engine = new String[] {"--set", "redis.image=" + cluster.image(Engine.REDIS_7_0)};
        sandbox.installLastRelease(engine);
    }

    @AfterEach
    void leaveThisBuildInstalled() {
        writers.forEach(ServiceWriter::close);
        namespace.close();
        cluster.installChart();
        cluster.scaleOperator(2);
    }

    @Test
    void anUpgradeUnderLoadLosesNothingAndWhatTheReleaseStoredOpens() throws Exception {
        Map<String, String> stored = storeVolumesAndABackup();
        namespace.putCertificate("cert", new TestCertificates(folder).issue());
        Group mixed = group("mixed", "{replicas: 1, " + UNSAID + "}").awaitReady();
        String mixedData = mixed.load(20);
        mixed.patch("paused: true");
        List<Group> groups = List.of(
                underLoad("plain", "{replicas: 1, proxy: {replicas: 1}, " + UNSAID + "}", "proxy"),
                underLoad("rdb", RDB.formatted(1), "master"),
                underLoad("aof", AOF.formatted(1), "master"),
                underLoad(
                        "tls",
                        "{replicas: 1, tls: {secretName: cert}, " + UNSAID + "}",
                        "master",
                        "--tls",
                        "--insecure"),
                underLoad("sharded", "{shards: 2, replicas: 1, " + UNSAID + "}", "master", "-c"));
        String oldSidecar = namespace.get("pod/mixed-0", SIDECAR);

        upgradeGroupCharts(sandbox.lastRelease().resolve("../helm/rcp-cluster"));

        cluster.installChart(engine);
        for (Group group : groups) {
            Eventually.waiting(group.name() + " to be upgraded")
                    .atMost(Duration.ofMinutes(8))
                    .pollInterval(Duration.ofSeconds(2))
                    .until(() -> !namespace
                            .kubectl(
                                    "get",
                                    "pods",
                                    "-l",
                                    "redisclusterplus.io/cluster=" + group.name(),
                                    "-o",
                                    "jsonpath={..image}")
                            .contains(oldSidecar));
            group.awaitReady();
        }
        writers.forEach(ServiceWriter::awaitMoreWrites);
        for (ServiceWriter writer : writers) {
            writer.assertNoneIsLost();
        }
        upgradeGroupCharts(Path.of("helm/rcp-cluster"));
        assertNoGroupChangedItsVolumes();
        String newSidecar = namespace.get("pod/plain-0", SIDECAR);
        groups.forEach(Group::discard);

        assertMixedSidecarsFillAndFailOver(mixed, mixedData, newSidecar);
        List<Group> reopened = List.of(
                group("kept-rdb", RDB.formatted(0)),
                group("kept-aof", AOF.formatted(0)),
                group("restored", "{replicas: 0, restore: {backupName: b}}"));
        reopened.forEach(group -> group.awaitReady().assertEveryMemberHas(stored.get(group.name())));
    }

    /** Two releases, with and without volumes. They are paused, and so have no pods. */
    private void upgradeGroupCharts(Path chart) {
        Map.of("chart-memory", "replicas=0", "chart-volumes", "persistence.enabled=true")
                .forEach((release, value) -> cluster.helm(
                        "upgrade",
                        "--install",
                        release,
                        chart.toString(),
                        "-n",
                        namespace.name(),
                        "--set",
                        "extraSpec.paused=true," + value));
        Group.existing(namespace, "chart-memory", false).awaitReason("Ready", "Paused");
    }

    private void assertNoGroupChangedItsVolumes() {
        for (String name : List.of("plain", "tls", "sharded", "mixed", "chart-memory")) {
            assertThat(namespace.get("rcp/" + name, "{.spec.storage.enabled} {.spec.rehashGuard.mode}"))
                    .as(name)
                    .isEqualTo("false Warn");
        }
        assertThat(namespace.get("rcp/chart-volumes", "{.spec.storage.size} {.spec.storage.mode}"))
                .isEqualTo("8Gi RDB");
        assertThat(namespace.get("pvc", "{.items[*].metadata.name}").split(" "))
                .allMatch(claim -> claim.matches("backups|data-(kept-)?(rdb|aof)-\\d"));
    }

    /** Returns the digest that each group which starts from them must have. */
    private Map<String, String> storeVolumesAndABackup() {
        Group rdb = group("kept-rdb", RDB.formatted(0));
        Group aof = group("kept-aof", AOF.formatted(0));
        String rdbData = rdb.awaitReady().load(3);
        String aofData = aof.awaitReady().load(4);
        rdb.save("kept-rdb-0");
        aof.backUp("b");
        rdb.discard();
        aof.discard();
        return Map.of("kept-rdb", rdbData, "kept-aof", aofData, "restored", aofData);
    }

    private Group underLoad(String name, String spec, String service, String... options) throws IOException {
        Group group = group(name, spec).awaitReady();
        writers.add(new ServiceWriter(sandbox, group, service, options));
        writers.getLast().awaitMoreWrites();
        return group;
    }

    /**
     * The group is paused, so only one of its sidecars is replaced. Each takes over from the other, and then fills it.
     */
    private void assertMixedSidecarsFillAndFailOver(Group group, String data, String newSidecar) {
        String upgraded = group.replicas().getFirst();
        String container = group.containerId(upgraded, "sync");
        namespace.kubectl("set", "image", "pod/" + upgraded, "sync=" + newSidecar);
        Eventually.holds(
                "the new sidecar", () -> !group.containerId(upgraded, "sync").equals(container));

        for (int round = 0; round < 2; round++) {
            awaitInSync(group, data);
            String master = group.master();
            group.crashRedis(master);
            group.await(
                    "a failover",
                    status -> status.master() != null && !status.master().equals(master));
        }

        awaitInSync(group, data);
        assertThat(namespace.get("pod/" + group.master(), SIDECAR)).isNotEqualTo(newSidecar);
    }

    private static void awaitInSync(Group group, String data) {
        group.await(
                "the replica",
                status -> status.condition("ReplicasSynced").orElseThrow().holds()
                        && status.intent().voters().size() == 1);
        group.assertEveryMemberHas(data);
    }
}
