package io.redisclusterplus.e2e.shards;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.TestCertificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Part of {@code make chaos}: what goes wrong with shards, and takes too long for {@code make test}. */
class ShardFaultsRun extends ClusterTest {
    private static final String SPEC = "{shards: %d, replicas: 1}";

    @Test
    void itFailsOverFillsThroughTheTableAndFormsAgainFromItsVolumes(@TempDir Path folder) throws IOException {
        namespace.putCertificate("cert", new TestCertificates(folder).issue());
        Group group = group("g", "{shards: 2, replicas: 1, tls: {secretName: cert}, storage: {size: 1Gi, mode: AOF}}")
                .awaitReady();
        Shards shards = new Shards(group).populate(5000, 100);
        shards.awaitEveryReplica();

        // One master of two is no majority, so Redis's own election cannot succeed.
        group.process("g-s0-0", "redis").destroyForcibly();
        group.await(
                "the operator to step in",
                status -> "g-s0-1".equals(status.shards().getFirst().master()));
        group.awaitReady();
        assertThat(shards.keys()).isEqualTo(5000);
        assertThat(namespace.fetch("https:g-s0-1:9121", "/metrics").orFail())
                .contains("rcp_snapshots_total 1", "rcp_native_full_syncs_total 0");

        String before = namespace.get("pods", "{.items[*].status.podIP}");
        namespace.kubectl("delete", "pods", "--all", "--grace-period=1");
        group.await(
                "the loss to be seen",
                status -> !status.condition("Ready").orElseThrow().holds());
        group.awaitReady();
        assertThat(namespace.get("pods", "{.items[*].status.podIP}").split(" ")).doesNotContain(before.split(" "));
        assertThat(shards.keys()).isEqualTo(5000);
        shards.assertClean();
        shards.awaitEveryReplica();
    }

    @Test
    void movesResumeAfterTheSourceAndTheTargetAreKilled() {
        Group group = group("g", SPEC.formatted(3)).awaitReady();
        Shards shards = new Shards(group).populate(1_500_000, 10);
        shards.awaitEveryReplica();
        group.apply(SPEC.formatted(4));
        group.await(
                "slots to move",
                status -> status.shards().size() == 4 && status.shards().get(3).slots() > 0);
        group.process("g-s2-0", "redis").destroyForcibly();
        group.process("g-s1-0", "sync").destroyForcibly();
        assertThat(group.status().shards().get(3).slots())
                .as("slots that had moved by then")
                .isLessThan(3900);
        group.await(
                "Redis to elect",
                status -> "g-s2-1".equals(status.shards().get(2).master()));
        group.awaitReady();
        assertThat(shards.keys()).isEqualTo(1_500_000);

        group.apply(SPEC.formatted(3));
        group.await("slots to move back", status -> status.shards().get(3).slots() < 3900);
        group.process(group.masterOf(0), "redis").destroyForcibly();
        assertThat(group.status().shards().get(3).slots())
                .as("slots that were left by then")
                .isPositive();
        group.awaitReady();
        assertThat(shards.keys()).isEqualTo(1_500_000);
        shards.assertClean();
    }

    @Test
    void aKeyThatIsTooLargeIsNamedAndHoldsUpOnlyItsSlot() {
        Group group = group("g", "{shards: 3, replicas: 0}").awaitReady();
        assertThat(group.redis("g-s2-0", "setrange", "a", "140000000", "x")).isEqualTo("140000001");
        group.apply("{shards: 2, replicas: 0}");
        assertThat(group.awaitReason("SlotsBalanced", "ReshardingBlocked").message())
                .contains("the key \"a\"", "too large");
        group.redis("g-s2-0", "del", "a");
        group.awaitReady();
        new Shards(group).assertClean();
    }

    @Test
    void aShardThatLosesEveryCopyStartsEmptyAndSaysSo() {
        Group group = group("g", "{shards: 3, replicas: 0}").awaitReady();
        Shards shards = new Shards(group).populate(3000, 10);
        long others = shards.keys() - Long.parseLong(group.redis("g-s1-0", "dbsize"));
        group.process("g-s1-0", "redis").destroyForcibly();
        group.awaitReason("DataPreserved", "StartedEmpty");
        group.awaitReady();
        assertThat(shards.keys()).isEqualTo(others);
        shards.assertClean();
    }

    @Test
    void aScaleInThatWouldNotFitMovesNothingUntilThereIsRoom() {
        String spec = "{shards: %d, replicas: 0, config: {maxmemory: %s}}";
        Group group = group("g", spec.formatted(3, "20mb")).awaitReady();
        Shards shards = new Shards(group).populate(4000, 10_000);

        group.apply(spec.formatted(2, "20mb"));
        assertThat(group.awaitReason("SlotsBalanced", "WouldNotFit").message())
                .contains("No slot was moved", "MiB free");
        assertThat(group.status().shards())
                .allSatisfy(shard -> assertThat(shard.slots()).isBetween(5461, 5462));

        group.apply(spec.formatted(2, "100mb"));
        assertThat(group.awaitReady().members()).hasSize(2);
        assertThat(shards.keys()).isEqualTo(4000);
        shards.assertClean();
    }

    @Test
    void itMovesSlotsOverTlsHibernatesAndOutlivesItsResourceAndADamagedMaster(@TempDir Path folder) throws IOException {
        namespace.putCertificate("cert", new TestCertificates(folder).issue());
        Group group = group(
                        "g",
                        "{shards: 3, replicas: 1, tls: {secretName: cert},"
                                + " storage: {size: 1Gi, mode: RDB}, config: {save: ''}}")
                .awaitReady();
        Shards shards = new Shards(group).populate(5000, 100);
        group.patch("shards: 2").awaitReady();
        Eventually.passes(() -> assertThat(
                        namespace.get("pvc", "{.items[*].metadata.name}").split(" "))
                .hasSize(4));

        group.recreateOverOrphans();
        group.awaitReady().hibernate();
        group.patch("hibernate: false").awaitReady();
        assertThat(shards.keys()).isEqualTo(5000);
        assertThat(group.status().condition("DataPreserved").orElseThrow()).matches(GroupCondition::holds);

        shards.awaitEveryReplica();
        group.members().forEach(group::save);
        String damaged = "g-s0-0";
        group.hibernate();
        Path file = Sandbox.required(cluster)
                .folderOf(namespace.get("pvc/data-" + damaged, "{.spec.volumeName}"))
                .resolve("dump.rdb");
        byte[] whole = Files.readAllBytes(file);
        Files.write(file, Arrays.copyOf(whole, whole.length / 2));
        group.patch("hibernate: false").awaitReady();
        assertThat(shards.keys()).isEqualTo(5000);
        shards.assertClean();
    }
}
