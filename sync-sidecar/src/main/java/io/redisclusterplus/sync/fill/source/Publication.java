package io.redisclusterplus.sync.fill.source;

import io.redisclusterplus.redis.BacklogMargin;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SnapshotStream;
import io.redisclusterplus.sync.fill.table.BlockWriter;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.table.SnapshotId;
import io.redisclusterplus.sync.fill.table.TableKey;
import io.redisclusterplus.sync.fill.wave.Compression;
import io.redisclusterplus.sync.fill.wave.Directions;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.sync.fill.wave.Joiner;
import io.redisclusterplus.sync.fill.wave.JoinerProgress;
import io.redisclusterplus.sync.fill.wave.Wave;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One snapshot in one table, and the wave of joiners that reads it.
 *
 * <p>Every joiner has a hold on the table at the position it last reported, even while it reads from a relay, so it can
 * always come back here. A snapshot that fits is taken in at full speed, which ends the fork early. One that does not
 * is kept only a little ahead of the foremost joiner, so that its start stays in the table for late ones.
 */
final class Publication implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Publication.class);

    private static final Duration GATHER = Duration.ofSeconds(5);
    private static final Duration HOUSEKEEPING = Duration.ofMillis(100);

    private final MappingTable table;
    private final Join.Welcome welcome;
    private final SizeEstimate size;
    private final Duration keep;
    private final Wave wave = new Wave();
    private final Compression compression;
    private final MappingTable.Hold gathering;
    private final Deadline gatheredBy = Deadline.in(GATHER);
    private final List<Thread> threads = new CopyOnWriteArrayList<>();
    private int expectedJoiners;
    private Deadline expiry;

    /** Takes {@code table} over. */
    Publication(
            MappingTable table, Info source, Address master, Duration keep, @Nullable TableKey key, boolean fastLink)
            throws IOException {
        this.table = table;
        this.keep = keep;
        compression = new Compression(fastLink);
        welcome = new Join.Welcome(table.snapshot(), master, source.runId(), source.dataBytes(), table.capacity(), key);
        size = new SizeEstimate(source);
        gathering = table.hold(0);
        expiry = Deadline.in(keep);
    }

    /** Starts taking the snapshot in, and takes over the connections. */
    void start(SnapshotStream stream, Redis source, Redis master) {
        threads.add(Thread.ofPlatform().name("snapshot").daemon().start(() -> write(stream)));
        threads.add(Thread.ofPlatform().name("housekeeping").daemon().start(() -> maintain(source, master)));
    }

    Join.Welcome welcome() {
        return welcome;
    }

    /** Whether the table still has its first byte. */
    boolean whole() {
        return table.isOpen() && table.oldest() == 0;
    }

    /** Whether the master could continue from this snapshot, with room to spare for a joiner that starts now. */
    boolean recentEnoughFor(Redis master) {
        SnapshotId snapshot = table.snapshot();
        try {
            Info info = master.info("replication");
            return info.replicationId().equals(snapshot.replicationId())
                    && BacklogMargin.TO_FINISH_A_FILL.isLeft(info, snapshot.replicationId(), snapshot.offset());
        } catch (IOException e) {
            return false;
        }
    }

    synchronized boolean inUse() {
        return table.isOpen() && wave.anyFetching();
    }

    /** A place for a joiner, or empty when the start of the table has gone. */
    synchronized Optional<Registration> register(Join join, Address relay) {
        try {
            Registration registration =
                    new Registration(table.hold(0), wave.join(join.name(), relay, System.nanoTime()));
            expectedJoiners = Math.max(expectedJoiners, join.wave());
            if (wave.joined() >= expectedJoiners) {
                gathering.close();
            }
            return Optional.of(registration);
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private void write(SnapshotStream stream) {
        try (stream;
                BlockWriter writer = new BlockWriter(table, welcome.key())) {
            boolean more = true;
            while (more) {
                more = writer.write(stream::fill, awaitTurn());
                size.wrote(writer.rawBytes(), !more);
            }
            LOG.info("Published a snapshot of {} as {}", Text.size(size.bytes()), Text.size(table.published()));
        } catch (IOException | RuntimeException e) {
            if (table.isOpen()) {
                LOG.warn("The snapshot broke off: {}", Text.reason(e));
                table.close("the source's snapshot broke off: " + Text.reason(e));
            }
        }
    }

    /** Waits until the next block is wanted, and says whether to compress it. */
    private synchronized boolean awaitTurn() throws IOException {
        while (!Waits.until(
                this,
                HOUSEKEEPING,
                () -> fits() || table.published() - wave.front() < MappingTable.WINDOW_DATA_BYTES)) {
            table.checkOpen();
        }
        return compression.on();
    }

    private boolean fits() {
        return table.published() + size.bytes() - size.written() <= table.capacity();
    }

    private void maintain(Redis source, Redis master) {
        try (source;
                master) {
            while (table.isOpen() && !expired(inUse() || recentEnoughFor(master))) {
                if (gatheredBy.passed()) {
                    gathering.close();
                }
                if (!table.complete()) {
                    adaptCompression();
                    refineSize(source);
                }
                Waits.sleep(table.complete() && !inUse() ? HOUSEKEEPING.multipliedBy(5) : HOUSEKEEPING);
            }
        } catch (InterruptedIOException e) {
            // Closed by the publisher.
        } finally {
            table.close();
            gathering.close();
            threads.getFirst().interrupt();
        }
    }

    private synchronized boolean expired(boolean stillOfUse) {
        if (wave.anyFetching()) {
            expiry = Deadline.in(keep);
            return false;
        }
        if (stillOfUse && whole() && !expiry.passed()) {
            return false;
        }
        // Closed under the lock, so that no joiner is seated at a table that is about to go.
        table.close();
        LOG.info("Freed the table");
        return true;
    }

    private synchronized void adaptCompression() {
        double shrinksTo = (table.published() + 1.0) / (size.written() + 1.0);
        wave.busiestLink().ifPresent(share -> compression.observe(share, shrinksTo));
    }

    private void refineSize(Redis source) {
        try {
            size.refine(source.info("persistence"));
        } catch (IOException e) {
            LOG.debug("No news of the fork: {}", e.getMessage());
        }
    }

    @Override
    public void close() {
        table.close();
        threads.forEach(Thread::interrupt);
        threads.forEach(Waits::join);
    }

    /** One joiner's place. */
    final class Registration implements AutoCloseable {
        private final MappingTable.Hold hold;
        private final Joiner joiner;

        private Registration(MappingTable.Hold hold, Joiner joiner) {
            this.hold = hold;
            this.joiner = joiner;
        }

        Join.Welcome welcome() {
            return welcome;
        }

        /** Fails when the joiner still needs a table that has gone. */
        Directions report(JoinerProgress progress) throws IOException {
            if (progress.fetched()) {
                hold.close();
            } else {
                table.checkOpen();
                hold.advance(progress.position());
            }
            synchronized (Publication.this) {
                Publication.this.notifyAll();
                return new Directions(
                        wave.route(joiner, progress, System.nanoTime()).orElse(null), size.bytes());
            }
        }

        @Override
        public void close() {
            synchronized (Publication.this) {
                wave.leave(joiner);
            }
            hold.close();
        }
    }
}
