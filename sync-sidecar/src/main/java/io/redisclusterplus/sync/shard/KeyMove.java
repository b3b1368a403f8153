package io.redisclusterplus.sync.shard;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Moves one batch of slots with {@code MIGRATE}. The target imports before the source migrates, and owns before the
 * source lets go, so clients are always sent somewhere that answers. A key may be on both after a timeout; the source's
 * is the one that clients see, so it replaces the other.
 */
record KeyMove(
        RedisCommands source,
        ClusterNodes.Node from,
        RedisCommands target,
        ClusterNodes.Node to,
        Login login,
        Consumer<String> onLargeKey) {
    private static final int SLOTS_AT_ONCE = 64;
    private static final int KEYS_AT_ONCE = 100;
    private static final long BYTES_AT_ONCE = 4 << 20;
    private static final long LARGE = 16 << 20;

    /** Moving more would block the source for about as long as it takes the others to think it dead. */
    private static final long TOO_LARGE = 128 << 20;

    private static final int TIMEOUT_MILLIS = 60_000;

    /**
     * Slots that are open come first, and fresh ones come with them, so a key that cannot move holds up only its own
     * slot.
     */
    void move(Slots left) throws IOException {
        Slots open = left.within(from.open().plus(to.open()));
        Slots batch = open.plus(left.minus(open).first(SLOTS_AT_ONCE));
        Slots moving = batch.within(from.slots()).minus(to.slots());
        setSlots(target, moving.minus(to.open()), "IMPORTING", from.id());
        setSlots(source, moving.minus(from.open()), "MIGRATING", to.id());
        Map<Integer, String> stuck = drain(moving);
        Slots done = batch.minus(Slots.of(stuck.keySet().stream().mapToInt(slot -> slot)));
        setSlots(target, done, "NODE", to.id());
        try {
            setSlots(source, done, "NODE", to.id());
        } catch (RedisErrorException e) {
            // A master that has lost its last slot may have made itself a replica.
            if (ClusterNodes.of(source).myself().masterId() == null) {
                throw e;
            }
        }
        if (done.isEmpty()) {
            throw new IOException(
                    stuck.values().iterator().next() + " is too large to move without a failover. The limit is "
                            + Text.size(TOO_LARGE) + "; split or delete it");
        }
    }

    private static void setSlots(RedisCommands redis, Slots slots, String state, String node) throws IOException {
        redis.pipeline(slots.stream()
                .mapToObj(slot -> List.<Object>of("CLUSTER", "SETSLOT", slot, state, node))
                .toList());
    }

    /** Returns the slots that could not be emptied, each with the key that is in the way. */
    private Map<Integer, String> drain(Slots slots) throws IOException {
        Map<Integer, String> stuck = new TreeMap<>();
        for (List<Integer> pending = slots.stream().boxed().toList(); !pending.isEmpty(); ) {
            List<List<byte[]>> keys = SlotWeights.keys(source, pending, KEYS_AT_ONCE);
            Iterator<Long> sizes = SlotWeights.sizes(source, keys).iterator();
            List<Integer> again = new ArrayList<>();
            for (int i = 0; i < pending.size(); i++) {
                Optional<String> obstacle = send(keys.get(i), sizes);
                if (obstacle.isPresent()) {
                    stuck.put(pending.get(i), obstacle.get());
                } else if (!keys.get(i).isEmpty()) {
                    again.add(pending.get(i));
                }
            }
            pending = again;
        }
        return stuck;
    }

    /** Sends keys of one slot, a few at a time so that clients get a turn. Returns a key that is too large. */
    private Optional<String> send(List<byte[]> keys, Iterator<Long> sizes) throws IOException {
        String obstacle = null;
        List<byte[]> some = new ArrayList<>();
        long bytes = 0;
        for (byte[] key : keys) {
            long size = sizes.next();
            if (size > TOO_LARGE) {
                obstacle = describe(key, size);
                continue;
            }
            if (size > LARGE) {
                onLargeKey.accept(describe(key, size));
            }
            some.add(key);
            bytes += size;
            if (bytes >= BYTES_AT_ONCE) {
                migrate(some);
                bytes = 0;
            }
        }
        migrate(some);
        return Optional.ofNullable(obstacle);
    }

    private void migrate(List<byte[]> keys) throws IOException {
        if (!keys.isEmpty()) {
            List<Object> command = new ArrayList<>(List.of(
                    "MIGRATE",
                    target.address().host(),
                    target.address().port(),
                    "",
                    0,
                    TIMEOUT_MILLIS,
                    "REPLACE",
                    "AUTH2",
                    login.user(),
                    login.password(),
                    "KEYS"));
            command.addAll(keys);
            source.pipeline(List.of(command));
            keys.clear();
        }
    }

    private static String describe(byte[] key, long size) {
        return "the key \"" + new String(key, 0, Math.min(key.length, 100), UTF_8).replaceAll("\\p{C}", "?") + "\" of "
                + Text.size(size);
    }
}
