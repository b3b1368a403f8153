package io.redisclusterplus.sync.shard;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.sync.replica.BackupReceiver;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.wire.BackupLoad;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Optional;

/**
 * Takes in a shard's part of a backup. Only Redis can tell whether it can hold a file, and a master serves as soon as
 * it has loaded one. So Redis first loads it on trial, unknown to the operator and to its peers, and is stopped again.
 * Only then is the file a saved copy, and no shard starts until every slot is in one.
 */
record BackupTrial(RoleContext context, BackupReceiver receiver, StartGate gate, DataFolder data) {
    private static final Duration LOOK_EVERY = Duration.ofMillis(20);

    /** Redis must be at its gate, and is there again afterwards. */
    void run(Link link, BackupLoad load) throws IOException {
        receiver.checkFits(load);
        Slots slots = Slots.NONE.plus(requireNonNullElse(load.slots(), Slots.ALL));
        receive(link, load);
        data.tryBackup(slots);
        gate.open(false);
        try (RedisCommands redis = context.connector()
                .commands(context.redis().address(), context.token()::localLogin, SidecarTimings.REDIS_TIMEOUT)) {
            try {
                awaitLoaded(redis);
            } finally {
                stop(redis);
            }
        }
        data.keepBackup(slots);
    }

    private void receive(Link link, BackupLoad load) throws IOException {
        try (FileChannel file = FileChannel.open(
                data.incoming(),
                StandardOpenOption.CREATE,
                StandardOpenOption.TRUNCATE_EXISTING,
                StandardOpenOption.WRITE)) {
            receiver.receive(link, load, bytes -> {
                while (bytes.hasRemaining()) {
                    file.write(bytes);
                }
            });
            file.force(false);
        }
    }

    /** It starts with the policy noeviction, and gets no other while it is on trial. */
    private void awaitLoaded(RedisCommands redis) throws IOException {
        while (gate.waitingSince().isEmpty()) {
            Info seen = look(redis).orElse(null);
            if (seen != null) {
                receiver.checkFits(seen);
                if (!seen.loading()) {
                    return;
                }
            }
            context.clock().sleep(LOOK_EVERY);
        }
        throw new IOException("Redis stopped while it loaded the file");
    }

    /** Empty while it has not begun to listen, or has stopped. */
    private static Optional<Info> look(RedisCommands redis) {
        try {
            return Optional.of(redis.info("memory", "persistence"));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** Redis may write its files until it has gone. */
    private void stop(RedisCommands redis) throws IOException {
        while (gate.waitingSince().isEmpty()) {
            ReplicaStarter.shutDown(redis);
            context.clock().sleep(LOOK_EVERY);
        }
    }
}
