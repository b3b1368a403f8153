package io.redisclusterplus.e2e.shards;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.Browser;
import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.Plugin;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Recipe;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

/**
 * Part of {@code make chaos}: the rest of the product with shards. Storage, TLS and backups are in {@code make test}.
 */
class ShardFeaturesRun extends ClusterTest {
    private static final long MAXMEMORY = 29 << 20;
    private static final int BATCH = 500;

    @Test
    void anUpgradeUnderLoadLosesNothingAndAPlainClientSeesNoError() throws IOException {
        Sandbox sandbox = Sandbox.required(cluster);
        String spec = "{shards: 3, replicas: 1, proxy: {replicas: 1}, image: '%s'}";
        Group group = group("g", spec.formatted(cluster.redisImage())).awaitReady();
        Shards shards = new Shards(group).populate(4000, 100);

        try (Writes aware = new Writes(sandbox, group, "cluster");
                Writes plain = new Writes(sandbox, group, "plain")) {
            group.apply(spec.formatted(cluster.laterImage()));
            group.awaitReady();

            Writes.Outcome viaProxy = plain.stop();
            assertThat(List.of(aware.stop().lost(), viaProxy.lost(), viaProxy.errors()))
                    .containsOnly(0L);
        }
        assertThat(group.images()).containsOnly(cluster.laterImage());
        shards.assertClean();
        shards.awaitEveryReplica();
    }

    @Test
    void anUpgradeLosesNothingEvenWithNoReplicas() {
        Group group = group("g", "{shards: 3, replicas: 0}").awaitReady();
        Shards shards = new Shards(group).populate(4000, 10_000);

        group.apply("{shards: 3, replicas: 0, image: '" + cluster.laterImage() + "'}");

        assertThat(group.awaitReady().images()).containsOnly(cluster.laterImage());
        assertThat(shards.keys()).isEqualTo(4000);
        shards.assertClean();
    }

    @Test
    void thePluginTheConsoleAndANewPasswordWork() throws IOException {
        Group group = group("g", "{shards: 2, replicas: 1}").awaitReady();
        new Shards(group).populate(4000, 10);
        Plugin plugin = new Plugin(namespace);

        assertThat(plugin.run("status", "g")).containsPattern("g-s1-0 +master \\(8192 slots\\)");
        assertThat(plugin.run("switchover", "g", "g-s1-1")).contains("g-s1-1 is master, in place of g-s1-0");
        Eventually.passes(() -> assertThat(plugin.run("forecast", "g")).contains("on g-s"));

        try (Browser browser = new Browser();
                Plugin.Running console = plugin.start("console", "g")) {
            browser.open(console.address());
            browser.await("#members", "g-s0-0\\smaster.*g-s0-1\\sreplica.*g-s1-0\\sreplica.*g-s1-1\\smaster");
            browser.await("#chart-title", "of shard [01]");
            browser.photograph("light", Report.FOLDER.resolve("console-shards.png"));
            assertThat(browser.errors()).isEmpty();
        }

        String old = group.password();
        namespace.putSecret("login", Map.of("password", "new"));
        group.apply("{shards: 2, replicas: 1, auth: {secretName: login, overlapSeconds: 0}}");
        for (String pod : group.awaitReady().members()) {
            Eventually.passes(() -> assertThat(namespace
                            .attempt("", "exec", pod, "--", "redis-cli", "-a", old, "ping")
                            .output())
                    .contains("WRONGPASS"));
        }
        // These two keys are in different shards.
        assertThat(List.of(plugin.run("cli", "g", "get", "key:1"), plugin.run("cli", "g", "get", "key:2")))
                .allMatch(reply -> reply.contains("xxxxxxxxxx"));
    }

    /**
     * Every key has the tag {b}, which is a slot of the first shard. It takes Redis 7.0, since from 7.4 on a shard has
     * no single table to guard.
     */
    @Test
    void theGuardMakesRoomInTheShardThatNeedsItAndInNoOther() {
        Recipe recipe = Recipe.REDIS;
        Group group = group(
                        "g",
                        "{shards: 2, replicas: 1, rehashGuard: {mode: Auto}, resources: {limits: {memory: 128Mi}},"
                                + " config: {maxmemory: " + MAXMEMORY + ", maxmemory-policy: allkeys-lru,"
                                + " maxmemory-eviction-tenacity: 100, repl-backlog-size: 128kb},"
                                + " image: '" + cluster.image("redis:7.0") + "'}")
                .awaitReady();

        try (Jedis jedis = group.connect(group.masterOf(0))) {
            Recipe.write(jedis, "{b}big:", recipe.capacity() * 3 / 4, 250);
            Eventually.waiting("a raise").pollInterval(Duration.ofMillis(50)).until(() -> {
                if (jedis.dbSize() < recipe.forcedAt() * 0.95) {
                    addKeys(jedis);
                }
                return Long.parseLong(Clients.info(jedis, "maxmemory")) > MAXMEMORY;
            });
            assertThat(jedis.dbSize()).isBetween((long) recipe.capacity(), (long) recipe.forcedAt());

            while (jedis.dbSize() < recipe.forcedAt() + BATCH) {
                long before = jedis.dbSize();
                addKeys(jedis);
                assertThat(before - jedis.dbSize()).isLessThan(Recipe.BULK);
            }
        }
        group.await(
                "the raise in the status",
                status -> status.rehash().raiseOf(OptionalInt.of(0)).isPresent());
        Eventually.passes(() -> assertThat(group.count("g-s0-1", "maxmemory")).isGreaterThan(MAXMEMORY));
        assertThat(List.of(group.count("g-s1-0", "maxmemory"), group.count("g-s1-1", "maxmemory")))
                .containsOnly(MAXMEMORY);
    }

    private static void addKeys(Jedis jedis) {
        Recipe.write(jedis, "{b}" + UUID.randomUUID().toString().substring(0, 5), BATCH, 16);
    }
}
