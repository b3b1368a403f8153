package io.redisclusterplus.sync.fill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.sync.fill.table.CorruptTableException;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.WrongSecretException;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(240)
class FillFaultTest {
    @AutoClose
    private final Sidecars sidecars = new Sidecars();

    private Sidecar master;
    private Sidecar joiner;
    private String formerData;

    @BeforeEach
    void start() throws IOException {
        master = sidecars.withImages(300, Sidecars.SMALL_TABLE);
        joiner = sidecars.start(Sidecars.SMALL_TABLE);
        joiner.redis.run(DataSets::everyType);
        formerData = joiner.redis.digest();
    }

    private void assertNothingLostAndARetryWorks() throws IOException {
        Eventually.holds("Redis to drop the partial copy", () -> joiner.redis.count("loading") == 0);
        assertThat(joiner.redis.digest()).isEqualTo(formerData);
        master.uplink.damage(bytes -> {});
        master.uplink.resume();
        joiner.fillFrom(master);
        joiner.assertSameDataAs(master);
    }

    private void damageData(int times) {
        AtomicInteger left = new AtomicInteger(times);
        master.uplink.damage(bytes -> {
            if (bytes.remaining() > 10_000 && master.uplink.answeredBytes() > 5 << 20 && left.getAndDecrement() > 0) {
                bytes.put(5000, (byte) ~bytes.get(5000));
            }
        });
    }

    @Test
    void oneDamagedBlockIsReadAgainWithoutANewSnapshot() throws IOException {
        damageData(1);

        joiner.fillFrom(master);

        joiner.assertSameDataAs(master);
        assertThat(joiner.progress.resumes()).isEqualTo(1);
        assertThat(master.publisher.snapshots()).isEqualTo(1);
    }

    @Test
    void aLastingBadChecksumIsAClearErrorAndLosesNothing() throws IOException {
        damageData(Integer.MAX_VALUE);

        assertThatThrownBy(() -> joiner.fillFrom(master))
                .isInstanceOf(CorruptTableException.class)
                .hasMessageContaining("bad checksum");

        assertNothingLostAndARetryWorks();
    }

    @Test
    void anUnknownFormatVersionIsAClearErrorAndLeavesRedisUntouched() throws IOException {
        master.uplink.damage(bytes -> {
            if (bytes.remaining() >= 12 && bytes.getLong(0) == 0x5243505441424c45L) {
                bytes.put(8, (byte) 99);
            }
        });

        assertThatThrownBy(() -> joiner.fillFrom(master)).hasMessageContaining("format version 99");

        assertThat(joiner.redis.info("role")).isEqualTo("master");
        assertNothingLostAndARetryWorks();
    }

    @Test
    void aReplicaNeverServesPartOfACopyWhoseSourceRedisDies() throws IOException {
        master.uplink.stallAfter(5 << 20);
        CompletableFuture<Void> fill = joiner.startFillFrom(master, 1);
        joiner.awaitLoaded(4 << 20);

        master.redis.restart();

        assertThatThrownBy(fill::join).cause().isInstanceOf(IOException.class).hasMessageContaining("Redis at");
        master.redis.run(jedis -> DataSets.images(jedis, 10));
        assertNothingLostAndARetryWorks();
    }

    @Test
    void aSourceSidecarThatDiesIsAClearErrorAndLosesNothing() throws IOException {
        master.uplink.stallAfter(5 << 20);
        CompletableFuture<Void> fill = joiner.startFillFrom(master, 1);
        joiner.awaitLoaded(4 << 20);

        master.uplink.close();

        assertThatThrownBy(fill::join).cause().hasMessageContaining("the source at");
        Eventually.holds("Redis to drop the partial copy", () -> joiner.redis.count("loading") == 0);
        assertThat(joiner.redis.digest()).isEqualTo(formerData);
        Eventually.holds(
                "the table to be freed and the fork to end",
                () -> master.tables.tableBytes() == 0 && master.redis.count("rdb_bgsave_in_progress") == 0);
    }

    @Test
    void aStrangerGetsNoSnapshot() throws IOException {
        Sidecar stranger =
                sidecars.add(new Sidecar(RedisServer.start(), new Login("", "guess"), 8 << 20, Duration.ZERO));

        assertThatThrownBy(() -> stranger.fillFrom(master)).isInstanceOf(WrongSecretException.class);

        assertThat(master.redis.count("sync_full")).isZero();
    }

    @Test
    void aMasterIsNeverFilledFromItselfOrItsReplica() throws IOException {
        joiner.fillFrom(master);

        assertThatThrownBy(() -> master.fillFrom(master)).isInstanceOf(UnfitTargetException.class);
        assertThatThrownBy(() -> master.fillFrom(joiner)).isInstanceOf(UnfitTargetException.class);

        assertThat(master.redis.info("role")).isEqualTo("master");
    }

    @Test
    void aReplicaWithoutItsMasterIsNoSource() {
        master.redis.run(jedis -> jedis.replicaof("127.0.0.1", 1));

        assertThatThrownBy(() -> joiner.fillFrom(master)).hasMessageContaining("not connected to its master");

        assertThat(joiner.redis.digest()).isEqualTo(formerData);
    }

    @Test
    void aCopyThatCannotFitInTheContainerIsNotBegun() throws IOException {
        Sidecar source = sidecars.withImages(100, Sidecars.LARGE_TABLE);
        Sidecar joiner = sidecars.start();
        joiner.memoryLimit = 8 << 20;
        assertThatThrownBy(() -> joiner.fillFrom(source))
                .hasMessageContaining("does not fit in this member's memory limit of 8 MiB");
        assertThat(joiner.redis.info("role")).isEqualTo("master");
    }
}
