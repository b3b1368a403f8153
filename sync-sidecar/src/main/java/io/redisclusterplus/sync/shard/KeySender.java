package io.redisclusterplus.sync.shard;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Empties slots with {@code MIGRATE}. Each command blocks the source, so they are small, and after each its clients get
 * as much time as it took.
 *
 * @param confirmed {@code destination} is a {@link ConfirmedRoutes.Route}
 */
record KeySender(
        MonotonicClock clock,
        RedisCommands source,
        Address destination,
        Login login,
        boolean confirmed,
        Consumer<String> onLargeKey) {
    private static final int KEYS_AT_ONCE = 100;
    private static final long BYTES_AT_ONCE = 1 << 20;
    private static final long LARGE = 16 << 20;
    /** Moving more would block the source for about as long as it takes the others to think it dead. */
    private static final long TOO_LARGE = 128 << 20;

    private static final int TIMEOUT_MILLIS = 60_000;

    /** A key that a replica must load too blocks the source for longer. */
    long largestKey() {
        return confirmed ? TOO_LARGE / 2 : TOO_LARGE;
    }

    /** Returns the slots that could not be emptied, each with the key that is in the way. */
    Map<Integer, String> drain(Slots slots) throws IOException {
        Map<Integer, String> stuck = new TreeMap<>();
        for (List<Integer> pending = slots.stream().boxed().toList(); !pending.isEmpty(); ) {
            List<Long> counts = SlotWeights.counts(source, pending);
            List<Integer> again = new ArrayList<>();
            for (int i = 0; i < pending.size(); i++) {
                int slot = pending.get(i);
                if (counts.get(i) > 0) {
                    sendSome(slot).ifPresentOrElse(key -> stuck.put(slot, key), () -> again.add(slot));
                }
            }
            pending = again;
        }
        return stuck;
    }

    /** Sends some keys of the slot, and returns one that is too large to send, if there is one. */
    private Optional<String> sendSome(int slot) throws IOException {
        List<List<byte[]>> keys = SlotWeights.keys(source, List.of(slot), KEYS_AT_ONCE);
        Iterator<Long> sizes = SlotWeights.sizes(source, keys).iterator();
        String obstacle = null;
        List<byte[]> some = new ArrayList<>();
        long bytes = 0;
        for (byte[] key : keys.getFirst()) {
            long size = sizes.next();
            if (size > largestKey()) {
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
            List<Object> command = new ArrayList<>(
                    List.of("MIGRATE", destination.host(), destination.port(), "", 0, TIMEOUT_MILLIS, "REPLACE"));
            command.addAll(login.password().isEmpty() ? List.of() : List.of("AUTH2", login.user(), login.password()));
            command.add("KEYS");
            command.addAll(keys);
            long began = clock.nanoTime();
            source.commandOfBytes(command);
            keys.clear();
            clock.sleep(Duration.ofNanos(clock.nanoTime() - began));
        }
    }

    private static String describe(byte[] key, long size) {
        return "the key \"" + new String(key, 0, Math.min(key.length, 100), UTF_8).replaceAll("\\p{C}", "?") + "\" of "
                + Text.size(size);
    }
}
