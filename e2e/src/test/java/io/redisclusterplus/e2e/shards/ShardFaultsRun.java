package io.redisclusterplus.e2e.shards;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.Plugin;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Eventually;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Part of {@code make chaos}: what goes wrong with shards, and takes too long for {@code make test}. */
class ShardFaultsRun extends ClusterTest {
    private static final String SPEC = "{shards: %d, replicas: 1}";

    private void kill(Group group, String pod, String container) {
        Sandbox.required(cluster).processOf(group.containerId(pod, container)).destroyForcibly();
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
        kill(group, "g-s2-0", "redis");
        kill(group, "g-s1-0", "sync");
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
        kill(group, group.masterOf(0), "redis");
        assertThat(group.status().shards().get(3).slots())
                .as("slots that were left by then")
                .isPositive();
        group.awaitReady();
        // Replication is asynchronous, so the target's last keys can die with it.
        assertThat(shards.keys()).isBetween(1_499_000L, 1_500_000L);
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
        kill(group, "g-s1-0", "redis");
        group.awaitReason("DataPreserved", "StartedEmpty");
        group.awaitReady();
        assertThat(shards.keys()).isEqualTo(others);
        shards.assertClean();
    }

    @Test
    void anUpgradeToValkeyLosesNothingEvenWithNoReplicas() {
        Group group = group("g", "{shards: 3, replicas: 0}").awaitReady();
        Shards shards = new Shards(group).populate(4000, 10_000);
        group.apply("{shards: 3, replicas: 0, image: '" + cluster.laterImage() + "'}");
        group.awaitReady();
        assertThat(namespace.get("pods", "{.items[*].spec.containers[0].image}").split(" "))
                .containsOnly(cluster.laterImage());
        assertThat(shards.keys()).isEqualTo(4000);
        shards.assertClean();
    }

    @Test
    void thePluginTheGuardAndANewPasswordWorkWithShards() {
        Group group = group("g", "{shards: 2, replicas: 1}").awaitReady();
        new Shards(group).populate(4000, 10);
        Plugin plugin = new Plugin(namespace);
        assertThat(plugin.run("status", "g")).containsPattern("g-s1-0 .*master");
        assertThat(plugin.run("switchover", "g", "g-s1-1")).contains("g-s1-1 is master");
        assertThat(group.await("the guard", status -> status.rehash() != null).condition("RehashRisk"))
                .isPresent();
        assertThat(plugin.run("forecast", "g")).contains("g-s");

        namespace.putSecret("login", Map.of("password", "new"));
        group.apply("{shards: 2, replicas: 1, auth: {secretName: login, overlapSeconds: 0}}");
        group.awaitReady();
        Eventually.passes(
                () -> assertThat(plugin.run("cli", "g", "get", "key:1")).contains("xxxxxxxxxx"));
        assertThat(plugin.run("cli", "g", "get", "key:2")).contains("xxxxxxxxxx");
    }
}
