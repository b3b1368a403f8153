package io.redisclusterplus.backup.redis;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Manifest;
import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * The shards of a Redis Cluster, whose snapshots are taken one after another.
 *
 * <p>A key that moved meanwhile could be in two of them, or in none. So each master is asked for its slots before the
 * first snapshot and after the last; no slot may be on the move, and no master's slots or epoch may have changed. A
 * replica is used only once it has all that its master had at the start, the end of any earlier move included.
 */
public final class Shards implements Archive.Source {
    private static final Duration TIME_TO_CATCH_UP = Duration.ofSeconds(30);
    private static final Duration LOOK_EVERY = Duration.ofMillis(100);

    private final List<Members> shards;
    private final List<Start> starts = new ArrayList<>();

    /** A master's epoch rises whenever it is given a slot, so a slot that left and came back shows too. */
    private record SlotOwnership(Slots slots, long epoch) {}

    private record Start(SlotOwnership ownership, String replicationId, long offset) {}

    public Shards(List<Members> shards) {
        this.shards = shards;
    }

    @Override
    public int begin() throws IOException {
        for (Members shard : shards) {
            starts.add(look(shard));
        }
        if (!Manifest.coverEverySlotOnce(
                starts.stream().map(start -> start.ownership().slots()).toList())) {
            throw new IOException(
                    "these shards do not have every slot exactly once, so slots are moving or have moved");
        }
        return shards.size();
    }

    @Override
    public Archive.Snapshot take(int part) throws IOException {
        Members shard = shards.get(part);
        Start start = starts.get(part);
        return shard.withSource((member, info) -> shard.snapshot(
                member, caughtUp(shard, member, start), start.ownership().slots()));
    }

    @Override
    public void confirm() throws IOException {
        for (int part = 0; part < shards.size(); part++) {
            if (!look(shards.get(part)).ownership().equals(starts.get(part).ownership())) {
                throw new IOException("slots moved or a master changed while the backup was taken");
            }
        }
    }

    /** Only a master knows that a slot of its own is on the move. */
    private static Start look(Members shard) throws IOException {
        Address master = shard.withSource((member, info) -> info.isMaster() ? member : info.masterAddress());
        try (Redis redis = new Redis(master, shard.login())) {
            ClusterNodes.Node own = ClusterNodes.of(redis).myself();
            if (!own.open().isEmpty()) {
                throw new IOException("slots are moving: " + own.open().first(1) + " is, at " + master);
            }
            Info info = redis.info();
            return new Start(new SlotOwnership(own.slots(), own.epoch()), info.replicationId(), info.offset());
        }
    }

    private static Info caughtUp(Members shard, Address member, Start start) throws IOException {
        for (long looks = TIME_TO_CATCH_UP.dividedBy(LOOK_EVERY); looks > 0; looks--) {
            Info info = shard.info(member);
            if (!info.replicationId().equals(start.replicationId())) {
                throw new IOException(member + " has another master now");
            }
            if (info.offset() >= start.offset()) {
                return info;
            }
            LockSupport.parkNanos(LOOK_EVERY.toNanos());
        }
        throw new IOException(member + " is more than " + TIME_TO_CATCH_UP.toSeconds() + " s behind its master");
    }
}
