package io.redisclusterplus.sync.fill;

import io.redisclusterplus.sync.fill.transport.TableClient;
import io.redisclusterplus.sync.task.BusyTime;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Transport;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How one attempt to fill is going. The attempt writes it, and any thread reads it. */
public final class FillProgress {
    private final BusyTime loadTime = new BusyTime();
    private volatile Stage stage = Stage.WAITING;
    private volatile @Nullable TableClient client;
    private volatile String upstream = "";
    private volatile long generation;
    private volatile boolean direct;
    private long loadedBytes;
    private long expectedBytes = Long.MAX_VALUE;
    private int percent;
    private int resumes;

    /** In order. Redis is untouched while the fill is {@code WAITING}. */
    public enum Stage {
        WAITING,
        LOADING,
        CATCHING_UP,
        HANDED_OVER
    }

    public Stage stage() {
        return stage;
    }

    /** Never goes back, and is 100 only once Redis has loaded everything. */
    public synchronized int percent() {
        return stage.compareTo(Stage.CATCHING_UP) >= 0 ? 100 : percent;
    }

    public synchronized long loadedBytes() {
        return loadedBytes;
    }

    /** How often reading broke off and was taken up again where it had stopped. */
    public synchronized int resumes() {
        return resumes;
    }

    /** The name of the source or relay that the fill reads from. */
    public String upstream() {
        return upstream;
    }

    public Optional<Transport> transport() {
        return direct
                ? Optional.of(Transport.DIRECT)
                : Optional.ofNullable(client).flatMap(TableClient::used);
    }

    /** Such as " over TCP", or "" while that is not known. */
    public String describeTransport() {
        return transport()
                .map(used -> used == Transport.DIRECT ? " directly" : " over " + used)
                .orElse("");
    }

    /** Redis is about to take the copy from the source's Redis. */
    public void goDirect() {
        direct = true;
        upstream = "the source";
    }

    public Optional<String> fallbackReason() {
        return Optional.ofNullable(client).flatMap(TableClient::fallbackReason);
    }

    /** The generation of the table that the source gave this attempt, or 0. */
    public long generation() {
        return generation;
    }

    BusyTime loadTime() {
        return loadTime;
    }

    void joined(long generation, TableClient client) {
        this.generation = generation;
        this.client = client;
    }

    public synchronized void reach(Stage next) {
        stage = next;
        notifyAll();
    }

    /** Says that a Redis which started from a downloaded copy follows its master. */
    public void linked() {
        reach(Stage.HANDED_OVER);
    }

    synchronized void awaitLinked(Duration patience) throws InterruptedIOException {
        Waits.until(this, patience, () -> stage == Stage.HANDED_OVER);
    }

    void readsFrom(String name) {
        upstream = name;
    }

    synchronized void resumed() {
        resumes++;
    }

    synchronized void expect(long bytes) {
        expectedBytes = Math.max(1, bytes);
    }

    synchronized void loaded(long bytes) {
        loadedBytes += bytes;
        percent = Math.clamp(loadedBytes * 100 / expectedBytes, percent, 99);
    }
}
