package io.redisclusterplus.e2e;

import static io.redisclusterplus.e2e.FullCache.BATCH;
import static io.redisclusterplus.e2e.FullCache.growUntil;
import static io.redisclusterplus.e2e.FullCache.maxmemory;
import static io.redisclusterplus.e2e.FullCache.spec;
import static io.redisclusterplus.e2e.FullCache.worstLossUpToTheThreshold;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.forecast.history.Resolution;
import io.redisclusterplus.forecast.history.Series;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Recipe;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

class RehashIT extends ClusterTest {
    private static void assertTheDoublingEvictsNothing(Recipe recipe, Group group) {
        try (Jedis jedis = group.connect(group.master())) {
            growUntil(recipe, jedis, "a raise", () -> maxmemory(jedis) > recipe.maxmemory());

            assertThat(Recipe.worstOfSingleWrites(jedis, 100)).isZero();
            group.await("a larger table", status -> status.rehash().next().atKeys() > recipe.forcedAt());
            assertThat(worstLossUpToTheThreshold(recipe, jedis)).isLessThan(Recipe.BULK);
        }
    }

    @Test
    void warnSaysItInTimeAndEverywhereAndChangesNothing() {
        Recipe recipe = Recipe.REDIS;
        Group group = group("g", spec(recipe, "replicas: 0, rehashGuard: {mode: Warn}"))
                .awaitReady();
        assertThat(group.status().condition("RehashRisk").orElseThrow().holds()).isFalse();
        try (Jedis jedis = group.connect("g-0")) {
            growUntil(recipe, jedis, "a warning", () -> {
                Recipe.addSmall(jedis, jedis.dbSize() < recipe.forcedAt() * 0.95 ? 4 * BATCH : 0);
                return group.status().condition("RehashRisk").orElseThrow().holds();
            });

            RehashStatus.Doubling next = group.status().rehash().next();
            assertThat(next)
                    .extracting(it -> it.member(), it -> it.database(), it -> it.atKeys(), it -> it.bytes())
                    .containsExactly("g-0", 0, (long) recipe.forcedAt(), 16L * recipe.capacity());
            assertThat(next.earliest()).isLessThanOrEqualTo(next.likeliest());
            assertThat(cluster.leadersMetrics())
                    .containsPattern("rcp_rehash_risk\\{cluster=\"g\",namespace=\"" + namespace.name() + "\"} 1");
            assertThat(new Plugin(namespace).run("forecast")).contains("doubles at 212,075", "2.0 MiB");
            assertThat(group.events()).contains("RehashRisk", "Set spec.rehashGuard.mode to Auto");

            assertThat(worstLossUpToTheThreshold(recipe, jedis)).isGreaterThan(10 * Recipe.BULK);
            assertThat(maxmemory(jedis)).isEqualTo(recipe.maxmemory());
        }
        group.apply(spec(recipe, "replicas: 0, rehashGuard: {mode: Disabled}"));
        group.awaitReason("RehashRisk", "Disabled");
        group.await("no verdict", status -> status.rehash() == null);
    }

    @Test
    void byDefaultTheDoublingEvictsNothingAndRaiseAndHistoryOutliveOperatorAndMaster() {
        Recipe recipe = Recipe.REDIS;
        Group group = group("g", spec(recipe, "replicas: 1")).awaitReady();
        assertTheDoublingEvictsNothing(recipe, group);

        // So that only the save of a pod that stops can pass.
        namespace.kubectl("delete", "configmap/g-history", "--ignore-not-found");
        cluster.scaleOperator(0);
        Series before;
        try {
            before = savedKeys();
        } finally {
            cluster.scaleOperator(2);
        }
        group.requestSwitchover("g-1");
        group.await("g-1 as master", status -> status.rehash().next().member().equals("g-1"));

        Eventually.passes(() -> assertThat(List.of(group.count("g-0", "maxmemory"), group.count("g-1", "maxmemory")))
                .containsOnly(group.status().rehash().raises().getFirst().to()));
        group.redis("g-1", "flushall");
        group.await("the raise to end", status -> status.rehash().raises().isEmpty());
        Eventually.passes(() -> assertThat(List.of(group.count("g-0", "maxmemory"), group.count("g-1", "maxmemory")))
                .containsOnly(recipe.maxmemory()));
        assertThat(group.events()).contains("MaxmemoryRaised", "MaxmemoryGivenBack");
        Series after = Eventually.waiting("a later history")
                .pollInterval(Duration.ofSeconds(1))
                .until(this::savedKeys, it -> it.end().isAfter(before.end()));
        int since = (int) (Duration.between(before.end(), after.end()).toMillis() / Resolution.SECONDS.stepMillis());
        assertThat(after.value(after.size() - 1 - since)).isPositive().isEqualTo(before.value(before.size() - 1));
    }

    @Test
    void underAutoValkeysDoublingEvictsNothing() {
        Group group = group(
                        "g",
                        spec(
                                Recipe.VALKEY,
                                "replicas: 0, rehashGuard: {mode: Auto}, image: \"" + cluster.image(Engine.VALKEY_9_1)
                                        + "\""))
                .awaitReady();

        assertTheDoublingEvictsNothing(Recipe.VALKEY, group);
    }

    private Series savedKeys() {
        return History.fromJson(namespace.get("configmap/g-history", "{.data.history\\.json}"))
                .series(Resolution.SECONDS, History.keysOf(0));
    }
}
