package io.redisclusterplus.sync.fill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.sync.fill.wave.LinkProbe;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Freeze;
import io.redisclusterplus.testkit.Writer;
import io.redisclusterplus.wire.Transport;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(240)
class DirectFillTest {
    private static final String[] SLOW = {"--key-load-delay", "20000", "--loading-process-events-interval-bytes", "1024"
    };

    @AutoClose
    private final Sidecars sidecars = new Sidecars();

    private Sidecar master;

    @BeforeEach
    void startMaster() throws IOException {
        master = sidecars.withImages(600, Sidecars.LARGE_TABLE);
        master.probe = link -> true;
    }

    private static void fill(Sidecar joiner, Sidecar source) throws IOException {
        joiner.fillFrom(source, TransportPolicy.AUTO, 1);
    }

    private Sidecar slowJoinerWithData() throws IOException {
        Sidecar joiner = sidecars.start(SLOW);
        joiner.redis.run(jedis -> jedis.set("mine", "kept"));
        return joiner;
    }

    private static void assertKeptItsData(Sidecar joiner) {
        Eventually.holds("the end of the load", () -> joiner.redis.count("loading") == 0);
        assertThat(joiner.redis.<Set<String>>ask(jedis -> jedis.keys("*"))).containsExactly("mine");
        assertThat(Stream.of("repl-timeout", "repl-diskless-load").map(joiner.redis::setting))
                .containsExactly("60", "disabled");
    }

    @Test
    void aLoneJoinerSyncsFromABusyMasterAndEverySettingIsPutBack() throws IOException {
        Sidecar joiner = sidecars.start();

        try (Writer writer = new Writer(master.redis.connect(), 1000, Duration.ofMillis(1))) {
            fill(joiner, master);
            writer.awaitMoreRounds();
        }

        joiner.assertSameDataAs(master);
        assertThat(joiner.progress.transport()).hasValue(Transport.DIRECT);
        assertThat(joiner.progress.loadedBytes()).isGreaterThan(600 * 93_696);
        assertThat(master.uplink.answeredBytes()).isLessThan(10_000);
        assertThat(master.publisher.snapshots()).isEqualTo(1);
        assertThat(master.publisher.nativeFullSyncs()).hasValue(0);
        assertThat(Stream.of("repl-timeout", "repl-diskless-load", "masteruser").map(joiner.redis::setting))
                .containsExactly("60", "disabled", "");
        Eventually.passes(() -> assertThat(
                        Stream.of("repl-diskless-sync-delay", "rdbcompression").map(master.redis::setting))
                .containsExactly("5", "yes"));
    }

    @Test
    void aJoinerOfAReplicaIsHandedToTheMasterWhichDoesNotFork() throws IOException {
        Sidecar source = sidecars.start();
        source.probe = master.probe;
        fill(source, master);
        Sidecar joiner = sidecars.start();

        try (Writer writer = new Writer(master.redis.connect(), 1000, Duration.ofMillis(1))) {
            fill(joiner, source);
            writer.awaitMoreRounds();
        }

        joiner.assertSameDataAs(master);
        assertThat(joiner.progress.transport()).hasValue(Transport.DIRECT);
        assertThat(joiner.redis.count("master_port")).isEqualTo(master.redis.port());
        assertThat(master.redis.count("sync_full")).isEqualTo(1);
    }

    @Test
    void aFillThatIsCalledOffEndsTheSyncAndKeepsTheOldData() throws IOException {
        Sidecar joiner = slowJoinerWithData();
        CompletableFuture<Void> fill = joiner.startFillFrom(master, TransportPolicy.AUTO, 1);
        joiner.awaitLoaded(100_000);

        joiner.stopFills();

        assertThat(fill).isCompletedExceptionally();
        assertKeptItsData(joiner);
    }

    @Test
    void redisGetsNoSecondAttemptOfItsOwn() throws IOException {
        Sidecar joiner = slowJoinerWithData();
        CompletableFuture<Void> fill = joiner.startFillFrom(master, TransportPolicy.AUTO, 1);
        joiner.awaitLoaded(100_000);

        master.redis.run(jedis -> Clients.command(jedis, "CLIENT", "KILL", "TYPE", "replica"));

        assertThatThrownBy(fill::join).hasMessageContainingAll("broke off", "older than the source's Redis");
        assertKeptItsData(joiner);
        assertThat(master.redis.count("sync_full")).isEqualTo(1);
    }

    @Test
    void aSourceThatFallsSilentDoesNotHoldRedisForItsUsualMinute() throws IOException {
        Sidecar joiner = slowJoinerWithData();
        CompletableFuture<Void> fill = joiner.startFillFrom(master, TransportPolicy.AUTO, 1);
        joiner.awaitLoaded(100_000);
        ProcessHandle redis = ProcessHandle.of(master.redis.pid()).orElseThrow();
        // From Redis 8 on, the fork sends the snapshot by itself.
        List<ProcessHandle> senders =
                Stream.concat(Stream.of(redis), redis.children()).toList();

        try (Freeze frozen = Freeze.of(senders)) {
            // A Redis that waited on would leave the fill's own question unanswered, which is another error.
            assertThatThrownBy(fill::join).hasMessageContaining("broke off");
        }

        assertKeptItsData(joiner);
    }

    @Test
    void aForkThatIsNotAdmittedLeavesBothAlone() throws IOException {
        master.forks = () -> {
            throw new IOException("no room");
        };
        Sidecar joiner = sidecars.start();

        assertThatThrownBy(() -> fill(joiner, master)).hasMessageContaining("no room");

        assertThat(joiner.redis.info("role")).isEqualTo("master");
        assertThat(master.redis.count("total_forks")).isZero();
    }

    @ParameterizedTest
    @CsvSource({"TCP, 1", "AUTO, 2"})
    void theTableIsUsedOnRequestAndForAWave(TransportPolicy policy, int wave) throws IOException {
        Sidecar joiner = sidecars.start();

        joiner.fillFrom(master, policy, wave);

        assertThat(joiner.progress.transport()).hasValue(Transport.TCP);
    }

    @Test
    void aSlowLinkGetsACompressedTable() throws IOException {
        Sidecar source = sidecars.withImages(200, Sidecars.LARGE_TABLE);
        source.probe = LinkProbe::send;
        source.uplink.slowTo(8_000_000);
        Sidecar joiner = sidecars.start();

        fill(joiner, source);

        assertThat(joiner.progress.transport()).hasValue(Transport.TCP);
        assertThat(source.uplink.answeredBytes()).isLessThan(200 * 93_696);
    }
}
