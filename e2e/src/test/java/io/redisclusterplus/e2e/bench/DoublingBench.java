package io.redisclusterplus.e2e.bench;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.FullCache;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Recipe;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

/** What the doubling of a hash table costs a full cache, when the rehash guard only warns and when it makes room. */
class DoublingBench extends ClusterTest {
    @Test
    void withAndWithoutRoom() throws IOException {
        Report report = new Report("doubling");
        report.table("Engine", "maxmemory", "Forced at", "Keys lost under Warn", "Keys lost under Auto");
        for (Engine engine : List.of(Engine.REDIS_7_4, Engine.VALKEY_9_1)) {
            Recipe recipe = engine.isValkey() ? Recipe.VALKEY : Recipe.REDIS;
            report.row(
                    engine,
                    (recipe.maxmemory() >> 20) + " MiB",
                    recipe.forcedAt(),
                    worstLoss(engine, recipe, "Warn"),
                    worstLoss(engine, recipe, "Auto"));
        }
    }

    private long worstLoss(Engine engine, Recipe recipe, String mode) {
        String name = (recipe + "-" + mode).toLowerCase(Locale.ROOT);
        String more = "replicas: 0, rehashGuard: {mode: " + mode + "}, image: '" + cluster.image(engine) + "'";
        Group group = group(name, FullCache.spec(recipe, more)).awaitReady();
        try (Jedis jedis = group.connect(group.master())) {
            FullCache.growUntil(
                    recipe,
                    jedis,
                    "a raise",
                    () -> mode.equals("Warn") || FullCache.maxmemory(jedis) > recipe.maxmemory());
            return FullCache.worstLossUpToTheThreshold(recipe, jedis);
        }
    }
}
