package io.redisclusterplus.sync.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.Recipe;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.KeyspaceSample.Database;
import io.redisclusterplus.wire.KeyspaceSample.Growth;
import io.redisclusterplus.wire.KeyspaceSample.Table;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.Jedis;

/** Holds the model of each engine's tables to what the engine does. */
class SamplerTest {
    private RedisServer server;
    private Jedis jedis;
    private Sampler sampler;

    private void start(Recipe engine, String... settings) {
        server = RedisServer.of(engineOf(engine), settings);
        jedis = server.connect();
        // A test that races with the cron job then fails often, and not once in a hundred runs.
        jedis.configSet("hz", "500");
        sampler = new Sampler(new Redis(Address.parse(server.address()), Login.NONE), () -> false, () -> {});
    }

    /** The engine under test if the recipe is for its kind of table, and else one that it is for. */
    private static Engine engineOf(Recipe recipe) {
        Engine current = Engine.current();
        if (current.isValkey() == (recipe == Recipe.VALKEY)) {
            return current;
        }
        return current.isValkey() ? Engine.REDIS_7_4 : Engine.VALKEY_9_1;
    }

    private void startOverdue(Recipe recipe) throws IOException {
        start(
                recipe,
                "--maxmemory",
                "" + recipe.maxmemory(),
                "--maxmemory-policy",
                "allkeys-lru",
                "--maxmemory-eviction-tenacity",
                "100");
        recipe.fill(jedis);
        recipe.growTo(jedis, recipe.capacity() + 1000);
        assertThat(keys().growth().at()).as("it has been put off").isEqualTo(recipe.capacity());
    }

    @AfterEach
    void stop() {
        if (server != null) {
            sampler.close();
            jedis.close();
            server.close();
        }
    }

    private Table keys() throws IOException {
        return sampler.look().databases().getFirst().keys();
    }

    /** From Redis 7.4 on, the cron job also grows a table that is due. Without it, only a write does. */
    private void pauseCron() {
        Clients.command(jedis, "DEBUG", "PAUSE-CRON", "1");
    }

    /** Returns how many keys there were before the write that made it grow. */
    private long writeUntilTheTableGrows() throws IOException {
        long bytes = keys().bytes();
        long before = 0;
        for (int writes = 0; writes < 50_000 && keys().bytes() == bytes; writes++) {
            before = jedis.dbSize();
            Recipe.addSmall(jedis, 1);
        }
        return before;
    }

    @ParameterizedTest
    @EnumSource
    void unguardedTheForcedDoublingEvictsInBulkWhereAndAsItWasPredicted(Recipe recipe) throws IOException {
        startOverdue(recipe);
        Growth predicted = keys().growth();
        recipe.growTo(jedis, predicted.forcedAt() - 20);
        pauseCron();

        long keysBefore = writeUntilTheTableGrows();

        assertThat(keysBefore).isEqualTo(predicted.forcedAt()).isEqualTo(recipe.forcedAt());
        // The others evict all at once. Redis 8.10 takes some thousand writes over it.
        Recipe.addSmall(jedis, engineOf(recipe) == Engine.REDIS_8_10 ? 4000 : 0);
        assertThat(keysBefore - jedis.dbSize()).isGreaterThan(Recipe.BULK);
        assertThat(keys().bytes()).isEqualTo(predicted.forcedBytes());
    }

    @ParameterizedTest
    @EnumSource
    void withThePredictedRoomTheDoublingEvictsNothing(Recipe recipe) throws IOException {
        startOverdue(recipe);
        Growth predicted = keys().growth();
        jedis.configSet("maxmemory", "" + (recipe.maxmemory() + predicted.bytes() + (256 << 10)));

        assertThat(Recipe.worstOfSingleWrites(jedis, 200)).isZero();

        Eventually.holds("the old buckets to be freed", () -> !keys().resizing());
        assertThat(keys().bytes()).isEqualTo(predicted.bytes());
        assertThat(keys().growth().at()).isEqualTo(2 * recipe.capacity());
    }

    @ParameterizedTest
    @EnumSource
    void eachDatabaseHasBothItsTablesAndAResizeIsSeen(Recipe engine) throws IOException {
        start(engine);
        pauseCron();
        jedis.select(7);
        for (int i = 0; i < 100; i++) {
            jedis.setex("expiring" + i, 1000, "");
        }
        jedis.select(2);
        jedis.set("first", "");
        while (keys().entries() < 300 || keys().resizing()) {
            jedis.set("key" + keys().entries(), "");
        }
        Growth growth = keys().growth();
        for (long key = keys().entries(); key < growth.at(); key++) {
            jedis.set("key" + key, "");
        }
        assertThat(keys().growth()).extracting(Growth::at).isEqualTo(growth.at());

        jedis.set("one more", "");

        assertThat(keys()).extracting(Table::resizing, Table::bytes).containsExactly(true, growth.bytes());
        List<Database> databases = sampler.look().databases();
        assertThat(databases).extracting(Database::index).containsExactly(2, 7);
        assertThat(databases.getFirst().expiring().growth()).isNull();
        assertThat(databases.getLast().expiring().entries()).isEqualTo(100);
        assertThat(databases.getLast().expiring().growth().at()).isEqualTo(engine == Recipe.REDIS ? 128 : 112);
    }

    @ParameterizedTest
    @EnumSource
    void inClusterModeOnlyNewerEnginesHaveATableForEachSlot(Recipe engine) throws IOException {
        start(engine, "--cluster-enabled", "yes", "--cluster-port", "" + Ports.free());
        Clients.command(jedis, "CLUSTER", "ADDSLOTSRANGE", "0", "16383");
        Eventually.holds("the cluster", () -> jedis.clusterInfo().contains("cluster_state:ok"));
        pauseCron();
        Recipe.write(jedis, "key:", 100_000, 1);

        KeyspaceSample sample = sampler.look();

        Table keys = sample.databases().getFirst().keys();
        assertThat(sample.engine()).endsWith("in cluster mode");
        assertThat(keys.entries()).isCloseTo(100_000, withinPercentage(0.1));
        boolean perSlot = engineOf(engine) != Engine.REDIS_7_0;
        assertThat(keys.growth().perSlot()).isEqualTo(perSlot);
        assertThat(keys.growth().bytes()).isEqualTo(!perSlot ? 2 << 20 : engine == Recipe.VALKEY ? 128 : 64);
    }

    @Test
    void withoutDebugValkeyStillGivesCountsAndSaysWhatIsMissing() throws IOException {
        start(Recipe.VALKEY, "--enable-debug-command", "no");
        jedis.set("key", "");

        KeyspaceSample sample = sampler.look();

        assertThat(sample.keys()).isEqualTo(1);
        assertThat(sample.problem()).contains("enable-debug-command");
    }

    @Test
    void itFollowsARedisThatIsFullRestartsAndBecomesAReplica() throws IOException {
        start(Recipe.REDIS);
        jedis.set("key", "");
        jedis.configSet("maxmemory", "1");
        sampler.start();
        Eventually.holds("a sample", () -> sampler.latest() != null);
        assertThat(sampler.latest().evicts()).isFalse();
        assertThat(sampler.latest().databases().getFirst().keys().growth().at()).isEqualTo(4);

        server.restart();
        server.run(other -> Clients.command(other, "REPLICAOF", "127.0.0.1", "1"));

        Eventually.holds("a replica's sample", () -> sampler.latest() instanceof KeyspaceSample it && !it.master());
    }
}
