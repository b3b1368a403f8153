package io.redisclusterplus.sync.fill;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(240)
class RelayTest {
    @AutoClose
    private final Sidecars sidecars = new Sidecars();

    private final List<Sidecar> joiners = new ArrayList<>();
    private final List<CompletableFuture<Void>> fills = new ArrayList<>();

    /** Starts joiners one after another while the source's link stands still, so they chain up in that order. */
    private void startChain(Sidecar source, int count, long windowBytes) throws IOException {
        for (int i = 0; i < count; i++) {
            joiners.add(sidecars.start(windowBytes));
        }
        source.uplink.stallAfter(1 << 20);
        for (Sidecar joiner : joiners) {
            fills.add(joiner.startFillFrom(source, count));
            joiner.awaitLoaded(500_000);
        }
    }

    private void assertAllFilledFromOneSnapshot(Sidecar master) {
        fills.forEach(CompletableFuture::join);
        joiners.forEach(joiner -> joiner.assertSameDataAs(master));
        assertThat(master.redis.count("sync_full")).isEqualTo(1);
        assertThat(master.redis.count("sync_partial_ok")).isEqualTo(joiners.size());
    }

    @Test
    void nineJoinersTakeOneSnapshotAndTheSourceSendsItOnce() throws IOException {
        Sidecar master = sidecars.withImages(300, Sidecars.LARGE_TABLE);
        startChain(master, 9, Sidecars.LARGE_TABLE);

        master.uplink.resume();

        assertAllFilledFromOneSnapshot(master);
        assertThat(master.uplink.answeredBytes())
                .isLessThan(joiners.getFirst().progress.loadedBytes() * 11 / 10);
        joiners.forEach(joiner -> Eventually.holds("the window to be freed", () -> joiner.tables.tableBytes() == 0));
    }

    @Test
    void aWaveSharesATableThatSlides() throws IOException {
        Sidecar master = sidecars.withImages(400, Sidecars.SMALL_TABLE);
        startChain(master, 3, Sidecars.SMALL_TABLE);

        master.uplink.resume();

        assertAllFilledFromOneSnapshot(master);
    }

    @Test
    void readersOfAKilledRelayResumeElsewhere() throws IOException {
        Sidecar master = sidecars.withImages(400, Sidecars.SMALL_TABLE);
        startChain(master, 3, Sidecars.SMALL_TABLE);
        master.uplink.stallAfter(12 << 20);
        joiners.getLast().awaitLoaded(10 << 20);

        fills.remove(1);
        joiners.remove(1).close();
        Eventually.holds("a resume", () -> joiners.getLast().progress.resumes() > 0);
        master.uplink.resume();

        assertAllFilledFromOneSnapshot(master);
    }

    @Test
    void readersOfACrawlingRelayMoveOn() throws IOException {
        Sidecar master = sidecars.withImages(400, Sidecars.LARGE_TABLE);
        startChain(master, 2, Sidecars.SMALL_TABLE);

        // At this rate the rest would take longer than the test may.
        joiners.getFirst().uplink.slowTo(50_000);
        master.uplink.resume();

        assertAllFilledFromOneSnapshot(master);
        assertThat(joiners.getLast().progress.upstream()).isEqualTo("the source");
    }

    @Test
    void aLateJoinerReusesTheTableAndStillGetsTheLatestWrites() throws IOException {
        Sidecar master = sidecars.withImages(50, Sidecars.LARGE_TABLE);
        sidecars.start().fillFrom(master);
        master.redis.run(jedis -> jedis.set("written", "after the snapshot"));
        Sidecar late = sidecars.start();

        late.fillFrom(master);

        late.assertSameDataAs(master);
        assertThat(master.publisher.snapshots()).isEqualTo(1);
    }

    @Test
    void aTableThatTheBacklogHasLeftBehindIsNotReused() throws IOException {
        Sidecar master = sidecars.withImages(5, Sidecars.LARGE_TABLE);
        sidecars.start().fillFrom(master);
        master.redis.run(jedis -> DataSets.images(jedis, 400));
        Eventually.holds("the table to be freed", () -> master.tables.tableBytes() == 0);
        Sidecar late = sidecars.start();

        late.fillFrom(master);

        late.assertSameDataAs(master);
        assertThat(master.publisher.snapshots()).isEqualTo(2);
        assertThat(master.publisher.nativeFullSyncs()).hasValue(0);
    }

    @Test
    void aJoinerTooLateForASlidingTableWaitsForTheNext() throws IOException {
        Sidecar master = sidecars.withImages(300, Sidecars.SMALL_TABLE);
        startChain(master, 1, Sidecars.SMALL_TABLE);
        master.uplink.stallAfter(10 << 20);
        joiners.getFirst().awaitLoaded(9 << 20);
        Sidecar late = sidecars.start();

        CompletableFuture<Void> fill = late.startFillFrom(master, 1);
        master.uplink.resume();

        fill.join();
        late.assertSameDataAs(master);
        joiners.getFirst().assertSameDataAs(master);
        assertThat(master.publisher.snapshots()).isEqualTo(2);
    }

    @Test
    void aTableThatNobodyNeedsIsFreed() throws IOException {
        Sidecar master = sidecars.add(new Sidecar(RedisServer.start(), Login.NONE, 64 << 20, Duration.ofMillis(200)));
        master.redis.run(jedis -> DataSets.images(jedis, 30));
        master.uplink.stallAfter(1 << 20);
        Sidecar joiner = sidecars.start();
        CompletableFuture<Void> fill = joiner.startFillFrom(master, 1);
        joiner.awaitLoaded(1);
        assertThat(master.tables.tableBytes()).isPositive();

        master.uplink.resume();
        fill.join();

        Eventually.holds("the table to be freed", () -> master.tables.tableBytes() == 0);
    }

    @Test
    void base64CrossesASlowLinkAQuarterSmaller() throws IOException {
        Sidecar master = sidecars.withImages(100, Sidecars.LARGE_TABLE);
        master.uplink.slowTo(5_000_000);
        Sidecar joiner = sidecars.start();

        joiner.fillFrom(master);

        assertThat(master.uplink.answeredBytes()).isLessThan(joiner.progress.loadedBytes() * 78 / 100);
    }

    @Test
    void aFullSyncThatBypassesTheTableIsCounted() throws IOException {
        Sidecar master = sidecars.withImages(5, Sidecars.LARGE_TABLE, "--repl-diskless-sync-delay", "0");
        sidecars.start().fillFrom(master);
        assertThat(master.publisher.nativeFullSyncs()).hasValue(0);

        sidecars.start("--replicaof", "127.0.0.1", Integer.toString(master.redis.port()))
                .assertSameDataAs(master);

        assertThat(master.publisher.nativeFullSyncs()).hasValue(1);
    }
}
