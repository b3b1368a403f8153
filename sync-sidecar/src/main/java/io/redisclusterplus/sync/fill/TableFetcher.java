package io.redisclusterplus.sync.fill;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.transport.TableClient;
import io.redisclusterplus.sync.fill.wave.Directions;
import io.redisclusterplus.sync.fill.wave.JoinerProgress;
import io.redisclusterplus.sync.fill.wave.JoinerProgressBuilder;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Link;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a joiner's window filling: reports to the source, and reads from wherever the source directs.
 *
 * <p>A read that breaks off is taken up at the last checked block, from another relay or from the source. The fill
 * fails only when the source itself fails three times without progress.
 */
final class TableFetcher {
    private static final Logger LOG = LoggerFactory.getLogger(TableFetcher.class);
    private static final Duration REPORT_EVERY = Duration.ofMillis(100);

    private static final int TRIES_AT_SOURCE = 3;

    private final Link source;
    private final Directions.Relay origin;
    private final MappingTable window;
    private final TableClient client;
    private final FillProgress progress;

    /** The source's table slides on reports, so a small one needs them more often. */
    private final long reportBytes;

    private volatile boolean leaving;
    private @Nullable Reading reading;
    private boolean fillsFast = true;
    private int failedRelay;
    private int failuresAtSource;
    private long failedAt = -1;

    TableFetcher(
            Link source,
            Address address,
            long tableBytes,
            MappingTable window,
            TableClient client,
            FillProgress progress) {
        this.source = source;
        this.window = window;
        this.client = client;
        this.progress = progress;
        origin = new Directions.Relay(0, "the source", address);
        reportBytes = Math.min(tableBytes / 4, 8 << 20);
    }

    /** Asks the source to send no more readers here. */
    void leave() {
        leaving = true;
    }

    /** Runs until it is interrupted, since others may read the window after it is complete. */
    void run() throws IOException {

        try {
            while (true) {
                long position = window.published();
                Directions directions = source.ask(report(), Directions.class);
                progress.expect(directions.expectedBytes());
                follow(requireNonNullElse(directions.relay(), origin));
                awaitNextReport(position + reportBytes);
                noteFailure();
            }
        } catch (IOException e) {
            if (!window.complete()) {
                throw e;
            }
        } finally {
            stopReading();
        }
    }

    /** To wait on the window is to be woken with each of its readers, so that is done only while it fills fast. */
    private void awaitNextReport(long dueAt) throws IOException {
        if (!fillsFast) {
            Waits.sleep(REPORT_EVERY);
        }
        fillsFast = window.awaitBeyond(dueAt, fillsFast ? REPORT_EVERY : Duration.ZERO) > dueAt;
    }

    private JoinerProgress report() {
        return JoinerProgressBuilder.builder()
                .position(window.published())
                .oldest(window.oldest())
                .percent(progress.percent())
                .fetched(window.complete())
                .leaving(leaving)
                .linkNanos(client.linkNanos())
                .loadNanos(progress.loadTime().nanos())
                .failedRelay(failedRelay)
                .build();
    }

    private void follow(Directions.Relay upstream) {
        if (window.complete() || (reading != null && reading.upstream.equals(upstream))) {
            return;
        }
        stopReading();
        if (window.published() > 0) {
            progress.resumed();
            LOG.info("Resuming at {} from {}", Text.size(window.published()), upstream.name());
        }
        progress.readsFrom(upstream.name());
        reading = new Reading(upstream);
    }

    private void noteFailure() throws IOException {
        IOException failure = reading == null ? null : reading.failure;
        if (reading == null || failure == null) {
            return;
        }
        Directions.Relay upstream = reading.upstream;
        stopReading();
        failedRelay = upstream.id();
        if (upstream.equals(origin)) {
            failuresAtSource = window.published() == failedAt ? failuresAtSource + 1 : 1;
            failedAt = window.published();
            if (failuresAtSource == TRIES_AT_SOURCE) {
                throw failure;
            }
        }
        LOG.warn("Reading from {} broke off: {}", upstream.name(), failure.getMessage());
    }

    private void stopReading() {
        if (reading != null) {
            reading.thread.interrupt();
            Waits.join(reading.thread);
            reading = null;
        }
    }

    /** One attempt to read the rest from one place. */
    private final class Reading {
        private final Directions.Relay upstream;
        private final Thread thread;
        private volatile @Nullable IOException failure;

        Reading(Directions.Relay upstream) {
            this.upstream = upstream;
            thread = Thread.ofPlatform().name("read").daemon().start(this::read);
        }

        private void read() {
            try {
                client.copy(upstream.name(), upstream.address(), window);
            } catch (IOException e) {
                failure = e;
            } catch (RuntimeException e) {
                failure = new IOException(e);
            }
        }
    }
}
