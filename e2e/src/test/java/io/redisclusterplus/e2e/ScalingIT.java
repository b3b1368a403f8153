package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.cluster.ServiceWait;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Writer;
import io.redisclusterplus.text.ShellScripts;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ScalingIT extends ClusterTest {
    /** Each read is a new connection, so the Service picks a member anew. It prints only what is wrong, and a count. */
    private static final String READER = ShellScripts.read(ScalingIT.class, "gallery-reader.sh");

    @Test
    void readyMeansWhole() {
        Group group = group("gallery", "{replicas: 1, sync: {tableSize: 16Mi}, config: {key-load-delay: 4000}}")
                .awaitReady();
        group.load(400);
        namespace.runPod(
                "reader",
                ServiceWait.script("gallery-read") + ServiceWait.script("gallery-replicas") + "export REDISCLI_AUTH="
                        + group.password() + "\n" + READER,
                pod -> {});
        long partialBefore = group.count("gallery-0", "sync_partial_ok");
        long fullBefore = group.count("gallery-0", "sync_full");
        long forksBefore = group.count("gallery-0", "total_forks");

        try (Writer writer = new Writer(group.connect("gallery-0"), 100, Duration.ofMillis(10))) {
            group.scale(4)
                    .await(
                            "progress in the status",
                            status -> status.members().stream()
                                    .anyMatch(member -> member.phase() == MemberStatus.Phase.SYNCING
                                            && member.percent() > 0
                                            && member.percent() < 100
                                            && "TCP".equals(member.transport())));
            group.awaitReady();
            writer.awaitMoreRounds();
        }

        group.assertEveryMemberHas(group.redis("gallery-0", "debug", "digest"));
        assertThat(group.members()).hasSize(5);
        assertThat(group.count("gallery-0", "sync_partial_ok")).isGreaterThanOrEqualTo(partialBefore + 3);
        assertThat(group.count("gallery-0", "sync_full"))
                .as("a replica gave the snapshot")
                .isEqualTo(fullBefore);
        assertThat(group.count("gallery-0", "total_forks")).isEqualTo(forksBefore);
        assertThat(group.count("gallery-1", "sync_full"))
                .as("the wave was gathered")
                .isEqualTo(1);
        for (String joiner : List.of("gallery-2", "gallery-3", "gallery-4")) {
            Eventually.holds(
                    "reads on " + joiner,
                    () -> group.redis(joiner, "info", "commandstats").contains("cmdstat_strlen"));
        }
        assertThat(namespace.kubectl("logs", "reader")).contains("read 10").doesNotContain("wrong");
        assertThat(namespace.kubectl("get", "rcp"))
                .matches("NAME +READY +MASTER +TRANSPORT +STATUS +AGE\ngallery +4/4 +gallery-0 +TCP +Ready +\\w+");
        assertThat(group.events()).contains("SyncStarted", "gallery-4 is serving");
    }

    @Test
    void plannedChangesLoseNothing() {
        Group group = group("g", "{replicas: 2}").awaitReady();
        String data = group.load(20);
        group.requestSwitchover("g-2");
        group.await("the switchover", status -> "g-2".equals(status.master()));

        group.scale(0).awaitReady();

        assertThat(group.members()).containsExactly("g-0");
        group.assertEveryMemberHas(data);
        assertThat(group.events()).contains("g-2 is being scaled away");

        String uid = group.pod("g-0").getMetadata().getUid();
        namespace.kubectl("delete", "pod", "g-0");
        group.await(
                "the lone master to be back",
                status -> status.members().size() == 1
                        && status.intent().master().name().equals("g-0")
                        && !status.intent().master().podUid().equals(uid));
        group.scale(1).awaitReady().assertEveryMemberHas(data);
        assertThat(group.status().condition("DataPreserved").orElseThrow().holds())
                .isTrue();
    }

    @Test
    void aGroupIsSpreadLockedQuietAndRemovedWhole() {
        Group group = group("g", "{replicas: 2, resources: {limits: {memory: 100Mi}}}")
                .awaitReady();

        assertThat(group.redis("g-1", "config", "get", "maxmemory")).endsWith("\n" + 70 * 1024 * 1024);
        ServiceWait.from(namespace, "g-1", "g-master");
        assertThat(group.redis("g-1", "-h", "g-master", "set", "k", "v")).isEqualTo("OK");
        assertThat(namespace.kubectl("exec", "g-1", "--", "env", "-u", "REDISCLI_AUTH", "redis-cli", "get", "k"))
                .contains("NOAUTH");
        assertThat(namespace.kubectl("get", "pods", "-l", "redisclusterplus.io/role=master", "-o", "name"))
                .isEqualTo("pod/g-0");
        assertThat(namespace.kubectl("get", "pods,statefulsets,rcp,events", "-o", "yaml"))
                .doesNotContain(group.password());
        if (cluster instanceof Sandbox) {
            assertThat(namespace.get("pods", "{.items[*].spec.nodeName}").split(" "))
                    .doesNotHaveDuplicates();
            assertNoWritesWhileIdle(group);
        }

        namespace.kubectl("delete", "rcp", "g");

        Eventually.passes(
                () -> assertThat(namespace.kubectl("get", "pods,services,secrets,statefulsets,pdb", "-o", "name"))
                        .isEmpty());
    }

    /** Counts requests, so it also catches writes that change nothing. The master's pings come every ten seconds. */
    private void assertNoWritesWhileIdle(Group group) {
        group.await("every voter", status -> status.intent().voters().size() == 2);
        Supplier<List<String>> writes = () -> cluster.kubectl("get", "--raw", "/metrics")
                .lines()
                .filter(line -> line.matches("apiserver_request_total.*resource=\"(redisclusterpluses|services|secrets"
                        + "|statefulsets|poddisruptionbudgets)\"" + ".*verb=\"(APPLY|PATCH|PUT|POST)\".*"))
                .toList();
        AtomicReference<List<String>> last = new AtomicReference<>();
        Eventually.waiting("twelve seconds without a write")
                .pollInterval(Duration.ofSeconds(12))
                .until(() -> Objects.equals(last.getAndSet(writes.get()), last.get()));
        assertThat(last.get()).isNotEmpty();
    }
}
