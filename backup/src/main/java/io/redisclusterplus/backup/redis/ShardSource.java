package io.redisclusterplus.backup.redis;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.redis.AtomicMigrations;
import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.redis.SlotHold;
import io.redisclusterplus.redis.SnapshotStream;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One shard's steps of what {@link ShardSnapshots} describes, in their order here. One thread at a time takes them. */
final class ShardSource implements AutoCloseable {
    private static final Duration LOOK_EVERY = Duration.ofMillis(1);

    private final SourceCandidates members;
    private final Login sidecars;

    private @Nullable Redis master;
    private @Nullable Redis source;
    private Slots slots = Slots.NONE;
    private SettingsWriter.Loan settings = () -> {};
    private @Nullable Info held;
    private @Nullable Info copied;
    private @Nullable SnapshotStream stream;

    ShardSource(SourceCandidates members, Login sidecars) {
        this.members = members;
        this.sidecars = sidecars;
    }

    /** The slots that its master had when the shard was last prepared; none if there was an obstacle. */
    Slots slots() {
        return slots;
    }

    /** Finds its master and a source, and returns what is in the way. */
    Optional<String> prepare() {
        slots = Slots.NONE;
        try {
            slots = members.withSource((member, info) -> {
                master = connection(master, info.isMaster() ? member : info.masterAddress(), members.login());
                SlotHold.ask(master);
                if (info.forking()) {
                    throw new IOException(member + " is busy with another snapshot");
                }
                source = connection(source, member, sidecars);
                return settledSlots(master);
            });
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(Text.reason(e));
        }
    }

    private static Redis connection(@Nullable Redis present, Address address, Login login) {
        if (present != null && present.address().equals(address)) {
            return present;
        }
        Optional.ofNullable(present).ifPresent(Redis::close);
        return new Redis(address, login);
    }

    /** Only a master knows that a slot of its own is on the move. */
    private static Slots settledSlots(Redis master) throws IOException {
        ClusterNodes.Node own = ClusterNodes.of(master).myself();
        if (!own.open().isEmpty() || AtomicMigrations.anyUnderWay(master)) {
            throw new IOException("slots are moving at " + master.address());
        }
        return own.slots();
    }

    /** Left alone, Redis waits five seconds for more replicas before it forks. */
    void readyToFork() throws IOException {
        settings = SettingsWriter.borrow(requireNonNull(source), SnapshotStream.FORK_AT_ONCE);
    }

    void holdWrites(Duration time) throws IOException {
        requireNonNull(master).command("CLIENT", "PAUSE", Long.toString(time.toMillis()), "WRITE");
        held = look();
    }

    private Info look() throws IOException {
        Redis redis = requireNonNull(master);
        Info info = redis.info("server", "persistence", "replication");
        if (!info.isMaster() || !settledSlots(redis).equals(slots)) {
            throw new IOException("slots moved or a master changed, at " + redis.address());
        }
        return info;
    }

    /** The master's offset proves nothing here: it moves with its pings, and stands still while it has no backlog. */
    void fork(Deadline endOfPause) throws IOException {
        Info before = requireNonNull(held);
        copied = caughtUp(before, endOfPause);
        stream = SnapshotStream.take(requireNonNull(source).address(), members.login(), copied);
        Info after = look();
        if (!after.runId().equals(before.runId()) || changes(after) != changes(before)) {
            throw new IOException(requireNonNull(master).address() + " took writes before its snapshot had begun");
        }
        if (!stream.replicationId().equals(after.replicationId())) {
            throw new IOException(source.address() + " has another master now");
        }
    }

    private static long changes(Info master) {
        return master.number("rdb_changes_since_last_save");
    }

    private Info caughtUp(Info master, Deadline endOfPause) throws IOException {
        Redis redis = requireNonNull(source);
        while (true) {
            Info info = redis.info("server", "replication", "keyspace");
            if (info.replicationId().equals(master.replicationId()) && info.offset() >= master.offset()) {
                return info;
            }
            if (endOfPause.passed()) {
                throw new IOException(redis.address() + " did not catch up with its master in time");
            }
            Waits.sleep(LOOK_EVERY);
        }
    }

    Archive.Snapshot snapshot() throws IOException {
        return members.describe(
                requireNonNull(stream), requireNonNull(source).address(), requireNonNull(copied), slots);
    }

    /** Ends the fork of an attempt that failed. */
    void callOff() {
        Optional.ofNullable(stream).ifPresent(SnapshotStream::close);
        settings.close();
    }

    /** Lets slots move again. A snapshot that was taken goes on. */
    @Override
    public void close() {
        settings.close();
        Optional.ofNullable(source).ifPresent(Redis::close);
        Optional.ofNullable(master).ifPresent(Redis::close);
    }
}
