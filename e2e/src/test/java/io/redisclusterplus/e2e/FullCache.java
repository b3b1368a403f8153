package io.redisclusterplus.e2e;

import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Recipe;
import java.time.Duration;
import java.util.concurrent.Callable;
import redis.clients.jedis.Jedis;

/** Follows a {@link Recipe} on a group's master, slowly enough for the rehash guard to see it. */
public final class FullCache {
    public static final int BATCH = 500;

    private FullCache() {}

    /** The spec of a group with the recipe's memory, and with more fields. */
    public static String spec(Recipe recipe, String more) {
        return "{resources: {limits: {memory: 128Mi}}, config: {maxmemory: " + recipe.maxmemory()
                + ", maxmemory-policy: allkeys-lru, maxmemory-eviction-tenacity: 100, repl-backlog-size: 128kb}, "
                + more + "}";
    }

    public static long maxmemory(Jedis jedis) {
        return Long.parseLong(jedis.configGet("maxmemory").get("maxmemory"));
    }

    /** Writes at a pace, and stops short of the threshold, so that a slow machine changes no outcome. */
    public static void growUntil(Recipe recipe, Jedis jedis, String what, Callable<Boolean> condition) {
        recipe.fill(jedis);
        recipe.growTo(jedis, recipe.capacity());
        Eventually.waiting(what).pollInterval(Duration.ofMillis(50)).until(() -> {
            if (jedis.dbSize() < recipe.forcedAt() * 0.95) {
                Recipe.addSmall(jedis, BATCH);
            }
            return condition.call();
        });
    }

    /** Writes until the count is past the threshold, and returns the most keys that one batch lost. */
    public static long worstLossUpToTheThreshold(Recipe recipe, Jedis jedis) {
        long worst = 0;
        long keys = jedis.dbSize();
        while (keys < recipe.forcedAt() + BATCH && worst < Recipe.BULK) {
            // One count for each batch, since Redis's cron job can double the table between two.
            long before = keys;
            Recipe.addSmall(jedis, BATCH);
            keys = jedis.dbSize();
            worst = Math.max(worst, before - keys);
        }
        return worst;
    }
}
