package io.redisclusterplus.backup.redis;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Manifest;
import io.redisclusterplus.backup.archive.Together;
import io.redisclusterplus.backup.timings.BackupTimings;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes the snapshots of a Redis Cluster's shards at one moment.
 *
 * <ol>
 *   <li>The masters' sidecars are asked to begin no move of slots, and those under way are waited for.
 *   <li>Every master is told to hold its writes for a moment, and is looked at.
 *   <li>Once all have been, each shard's source gets all that its master had, and forks.
 *   <li>Its master is looked at again, and must have changed nothing.
 * </ol>
 *
 * The looks are the proof: between steps 2 and 3 each master had just what its snapshot has. The pause only makes it
 * likely, so it can be short. An attempt that it did not cover is thrown away, and the next gets a longer one.
 *
 * <p>A pause is never lifted, since that would lift a sidecar's too. Redis ends it, and keeps the later of two ends.
 */
public final class ShardSnapshots implements Archive.Source {
    private static final Logger LOG = LoggerFactory.getLogger(ShardSnapshots.class);

    private static final Duration LOOK_EVERY = Duration.ofMillis(100);

    private final List<ShardSource> shards;
    private final Duration patience;

    /**
     * Some of {@code members} may be of shards that have no slots, or that are gone.
     *
     * @param sidecars a login that may change settings
     * @param patience how long to wait for slots to come to rest, and for sources to be free
     */
    public ShardSnapshots(List<SourceCandidates> members, Login sidecars, Duration patience) {
        shards = members.stream().map(shard -> new ShardSource(shard, sidecars)).toList();
        this.patience = patience;
    }

    @Override
    public List<Archive.Snapshot> take() throws IOException {
        try {
            String why = "";
            for (Duration pause : BackupTimings.PAUSES) {
                List<ShardSource> holders = awaitRest();
                try {
                    return attempt(holders, pause);
                } catch (IOException e) {
                    why = Text.reason(e);
                    LOG.info("A pause of {} ms was in vain: {}", pause.toMillis(), why);
                    holders.forEach(ShardSource::callOff);
                }
                Waits.sleep(pause.plus(BackupTimings.REST));
            }
            throw new IOException("the shards could not be taken at one moment, even with writes held for "
                    + BackupTimings.PAUSES.getLast().toSeconds() + " s: " + why);
        } finally {
            shards.forEach(ShardSource::close);
        }
    }

    /** Waits until no slot moves, and returns the shards that have slots. No write is held meanwhile. */
    private List<ShardSource> awaitRest() throws IOException {
        Deadline deadline = Deadline.in(patience);
        while (true) {
            List<Optional<String>> obstacles = Together.each(shards, ShardSource::prepare);
            List<ShardSource> holders =
                    shards.stream().filter(shard -> !shard.slots().isEmpty()).toList();
            if (Manifest.coverEverySlotOnce(
                    holders.stream().map(ShardSource::slots).toList())) {
                return holders;
            }
            if (deadline.passed()) {
                throw new IOException(obstacles.stream()
                        .flatMap(Optional::stream)
                        .findFirst()
                        .orElse("these shards do not have every slot exactly once"));
            }
            Waits.sleep(LOOK_EVERY);
        }
    }

    private static List<Archive.Snapshot> attempt(List<ShardSource> holders, Duration pause) throws IOException {
        // Redis keeps a request for a snapshot waiting behind any other fork, for as long as that takes.
        Duration limit = pause.plus(BackupTimings.REST);
        Together.within(limit, holders, ShardSource::readyToFork);
        Deadline end = Deadline.in(pause);
        Together.within(limit, holders, shard -> shard.holdWrites(pause));
        Together.within(limit, holders, shard -> shard.fork(end));
        return Together.each(holders, ShardSource::snapshot);
    }
}
