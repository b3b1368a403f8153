package io.redisclusterplus.sync.fill;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.sync.fill.rdma.RdmaException;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.Writer;
import io.redisclusterplus.wire.Transport;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import redis.clients.jedis.Jedis;

@Timeout(240)
class FillTest {
    @AutoClose
    private final Sidecars sidecars = new Sidecars();

    @Test
    void everyTypeTtlDatabaseAndBinaryKeyArrivesAndTheReplicaContinuesByPartialResync() throws IOException {
        Sidecar master = sidecars.start();
        master.redis.run(DataSets::everyType);
        Sidecar joiner = sidecars.start();

        joiner.fillFrom(master);

        joiner.assertSameDataAs(master);
        Function<Jedis, Object> expiry = jedis -> jedis.pexpireTime("hash:large");
        assertThat(joiner.redis.ask(expiry)).isEqualTo(master.redis.ask(expiry)).isNotEqualTo(-1L);
        Object greeting = joiner.redis.ask(jedis -> jedis.fcallReadonly("hello", List.of(), List.of()));
        assertThat(greeting).isEqualTo("hi");
        assertThat(joiner.redis.count("master_port")).isEqualTo(master.redis.port());
        assertThat(master.redis.count("sync_full")).isEqualTo(1);
        assertThat(master.redis.count("sync_partial_ok")).isEqualTo(1);
        assertThat(master.redis.log()).contains("target: replicas sockets");
        assertThat(joiner.redis.log()).contains("to parser");
        assertThat(joiner.progress.percent()).isEqualTo(100);
    }

    @Test
    void anEmptyDataSetArrivesAndReplacesWhatWasThere() throws IOException {
        Sidecar master = sidecars.start();
        Sidecar joiner = sidecars.withImages(3, Sidecars.LARGE_TABLE);

        joiner.fillFrom(master);

        master.redis.run(jedis -> jedis.set("first", "key"));
        joiner.assertSameDataAs(master);
        assertThat((long) joiner.redis.ask(Jedis::dbSize)).isEqualTo(1);
    }

    @Test
    void valuesLargerThanADataAreaSlideThroughASmallerTableUnderWrites() throws IOException {
        Sidecar master = sidecars.withImages(300, Sidecars.SMALL_TABLE);
        master.redis.run(jedis -> jedis.set("huge".getBytes(UTF_8), DataSets.randomBytes(13 << 20, 1)));
        Sidecar joiner = sidecars.start(Sidecars.SMALL_TABLE);

        try (Writer writer = new Writer(master.redis.connect(), 10, Duration.ofMillis(1))) {
            joiner.fillFrom(master);
            writer.awaitMoreRounds();
        }

        joiner.assertSameDataAs(master);
        assertThat(master.redis.count("sync_full")).isEqualTo(1);
    }

    @Test
    void aReplicaGivesTheSnapshotAndTheMasterNeverForks() throws IOException {
        Sidecar master = sidecars.withImages(50, Sidecars.LARGE_TABLE);
        Sidecar replica = sidecars.start();
        replica.fillFrom(master);
        long forks = master.redis.count("total_forks");
        Sidecar joiner = sidecars.start();

        try (Writer writer = new Writer(master.redis.connect(), 10, Duration.ZERO)) {
            joiner.fillFrom(replica);
            writer.awaitMoreRounds();
        }

        joiner.assertSameDataAs(master);
        assertThat(joiner.redis.count("master_port")).isEqualTo(master.redis.port());
        assertThat(master.redis.count("total_forks")).isEqualTo(forks);
    }

    @Test
    void farMoreWritesThanTheBacklogHoldsStillTakeOneSnapshot() throws IOException {
        Sidecar master = sidecars.withImages(
                100,
                Sidecars.LARGE_TABLE,
                "--repl-backlog-size",
                "16kb",
                "--client-output-buffer-limit",
                "replica 64mb 0 0");
        master.uplink.stallAfter(2 << 20);
        Sidecar joiner = sidecars.start();

        try (Writer writer = new Writer(master.redis.connect(), 50_000, Duration.ofMillis(1))) {
            CompletableFuture<Void> fill = joiner.startFillFrom(master, 1);
            joiner.awaitLoaded(1);
            Eventually.holds("150 MB of writes", () -> master.redis.count("master_repl_offset") > 150_000_000);
            master.uplink.resume();
            fill.join();
            writer.awaitMoreRounds();
        }

        joiner.assertSameDataAs(master);
        assertThat(master.redis.count("sync_full")).isEqualTo(1);
        assertThat(master.redis.count("sync_partial_err")).isZero();
        assertThat(master.redis.count("used_memory_peak")).isLessThan(100_000_000);
        Eventually.passes(
                () -> assertThat(master.redis.setting("repl-backlog-size")).isEqualTo("16384"));
    }

    @Test
    void aFullCacheEvictsNothingToServeAFill() throws IOException {
        Sidecar master = sidecars.withImages(
                100, Sidecars.LARGE_TABLE, "--maxmemory-policy", "allkeys-lru", "--repl-backlog-size", "1mb");
        long limit = master.redis.count("used_memory") + (4 << 20);
        master.redis.run(jedis -> jedis.configSet("maxmemory", Long.toString(limit)));
        master.uplink.stallAfter(1 << 20);
        Sidecar joiner = sidecars.start();

        CompletableFuture<Void> fill = joiner.startFillFrom(master, 1);
        joiner.awaitLoaded(1);

        assertThat(Long.parseLong(master.redis.setting("repl-backlog-size"))).isBetween(2L << 20, 4L << 20);
        master.uplink.resume();
        fill.join();
        assertThat(master.redis.count("evicted_keys")).isZero();
    }

    @Test
    void bothRedisesGetTheirSettingsBack() throws IOException {
        Sidecar master = sidecars.withImages(5, Sidecars.LARGE_TABLE);
        Sidecar joiner = sidecars.start();
        Function<Jedis, Map<String, String>> settings = jedis -> jedis.configGet("repl-*", "rdb*", "master*");
        Map<String, String> before = master.redis.ask(settings);

        joiner.fillFrom(master);

        assertThat(joiner.redis.ask(settings)).isEqualTo(before);
        Eventually.passes(() -> assertThat(master.redis.ask(settings)).isEqualTo(before));
    }

    @Test
    void aSourceThatForbidsConfigStillGivesItsSnapshotByWayOfItsDisk() throws IOException {
        Sidecar master = sidecars.withImages(
                20, Sidecars.LARGE_TABLE, "--repl-diskless-sync", "no", "--rename-command", "CONFIG", "");
        Sidecar joiner = sidecars.start();

        joiner.fillFrom(master);

        joiner.assertSameDataAs(master);
        assertThat(master.redis.log()).contains("target: disk");
    }

    @Test
    void aReplicaWithNoRoomForTwoCopiesLoadsFromAFile() throws IOException {
        Sidecar master = sidecars.withImages(100, Sidecars.LARGE_TABLE);
        Sidecar joiner = sidecars.withImages(99, Sidecars.LARGE_TABLE, "--maxmemory", "16mb");

        joiner.fillFrom(master);

        joiner.assertSameDataAs(master);
        assertThat(joiner.redis.log()).contains("to disk");
    }

    /** With these, {@code used_memory_dataset} wraps round on Redis 7.4 and 8.2. */
    @Test
    void smallCountersArrive() throws IOException {
        Sidecar master = sidecars.start();
        master.redis.run(jedis -> jedis.eval("for i = 0, 99999 do redis.call('INCR', i) end"));
        Sidecar joiner = sidecars.start();

        joiner.fillFrom(master);

        joiner.assertSameDataAs(master);
    }

    @Test
    void aRefillOfSmallKeysNeverHoldsTwoCopiesThatDoNotFit() throws IOException {
        Sidecar master = sidecars.start();
        Sidecar joiner = sidecars.start();
        for (Sidecar each : List.of(master, joiner)) {
            each.redis.run(jedis ->
                    jedis.eval("for i = 1, 260000 do redis.call('SET', 'counter:' .. i, i % 100, 'EX', 9999) end"));
        }
        long limit = joiner.redis.count("used_memory") * 3 / 2;
        joiner.redis.run(jedis -> jedis.configSet("maxmemory", Long.toString(limit)));

        joiner.fillFrom(master);

        joiner.assertSameDataAs(master);
        assertThat(joiner.redis.log()).contains("to disk");
        assertThat(joiner.redis.count("used_memory_peak")).isLessThan(limit);
    }

    @Test
    void anyPasswordIsOnlyText() throws IOException {
        Login login = new Login("", "p a\"ss\\é'#\r\nFLUSHALL");
        Duration keep = Duration.ofSeconds(1);
        Sidecar master = sidecars.add(new Sidecar(RedisServer.withPassword(login.password()), login, 8 << 20, keep));
        master.redis.run(DataSets::everyType);
        Sidecar joiner = sidecars.add(new Sidecar(RedisServer.withPassword(login.password()), login, 8 << 20, keep));

        joiner.fillFrom(master);

        joiner.assertSameDataAs(master);
    }

    @Test
    void autoFallsBackToTcpAndSaysWhy() throws IOException {
        Sidecar joiner = sidecars.start();

        joiner.fillFrom(sidecars.start(), TransportPolicy.AUTO, 1);

        assertThat(joiner.progress.transport()).hasValue(Transport.TCP);
        assertThat(joiner.progress.fallbackReason()).hasValue("this test has no device");
    }

    @Test
    void rdmaNeverFallsBack() throws IOException {
        Sidecar master = sidecars.start();
        Sidecar joiner = sidecars.start();

        assertThatThrownBy(() -> joiner.fillFrom(master, TransportPolicy.RDMA, 1))
                .isInstanceOf(RdmaException.class);

        assertThat(master.redis.count("sync_full")).isZero();
    }

    @Test
    void valkeyIsFilledFromRedisAndFromValkeyButAnOlderRedisSaysWhyItIsNot() throws IOException {
        Sidecar redis = start(Engine.REDIS_7_0);
        redis.redis.run(DataSets::everyType);
        Sidecar valkey = start(Engine.VALKEY_9_1);
        valkey.fillFrom(redis);
        valkey.assertSameDataAs(redis);

        valkey.redis.run(jedis -> {
            jedis.replicaofNoOne();
            jedis.hexpire("hash:small", 1000, "field-1");
        });
        Sidecar second = start(Engine.VALKEY_9_1);
        second.fillFrom(valkey);
        second.assertSameDataAs(valkey);

        assertThatThrownBy(() -> start(Engine.REDIS_7_4).fillFrom(valkey))
                .hasMessageContaining("older than the source's Redis");
    }

    private Sidecar start(Engine engine) throws IOException {
        return sidecars.add(
                new Sidecar(RedisServer.of(engine), Login.NONE, Sidecars.LARGE_TABLE, Duration.ofMinutes(1)));
    }
}
