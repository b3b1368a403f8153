package io.redisclusterplus.redis;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Changes a Redis's settings. Beside the fence, nothing else sends {@code CONFIG SET}.
 *
 * <p>It is told the wanted settings, and writes those that differ. Before it first changes one, it notes the original
 * value. A setting that is no longer wanted goes back to that, unless somebody else has changed it since. Each value is
 * one argument of a command, so no text can become a directive.
 *
 * <p>The static methods give the few orders that Redis spells as settings. Each is one step of a procedure, and is not
 * kept up or put back.
 */
public final class SettingsWriter {
    public static final String SERVES_STALE = "replica-serve-stale-data";

    private static final Logger LOG = LoggerFactory.getLogger(SettingsWriter.class);
    private static final String BORROWER = "rcp-borrows-settings";
    private static final Duration LOOK_AT_LOCK_EVERY = Duration.ofMillis(1);

    private final MonotonicClock clock;
    private final Memory memory;
    private final Lock lock = new ReentrantLock();
    private final Map<String, Outcome> outcomes = new ConcurrentHashMap<>();

    /** Keeps the original value of each setting that is wanted. */
    public interface Memory {
        Map<String, String> originals();

        void originals(Map<String, String> values);
    }

    /** Settings that are changed until this is closed. */
    public interface Loan extends AutoCloseable {
        @Override
        void close();
    }

    /** Redis rewrites a value such as {@code 1mb}, so it can be compared only with how it was {@code shown} before. */
    private record Outcome(
            String wanted, @Nullable String shown, @Nullable String refusal) {}

    public SettingsWriter(MonotonicClock clock, Memory memory) {
        this.clock = clock;
        this.memory = memory;
    }

    /** One that remembers the original values only while this process lives. */
    public SettingsWriter() {
        this(MonotonicClock.SYSTEM, new Memory() {
            private Map<String, String> kept = Map.of();

            @Override
            public Map<String, String> originals() {
                return kept;
            }

            @Override
            public void originals(Map<String, String> values) {
                kept = values;
            }
        });
    }

    /**
     * Changes the settings of a Redis that may have a sidecar of its own, until the result is closed. That sidecar
     * leaves them alone while this connection is open, and puts them back if this process dies.
     */
    public static Loan borrow(Redis redis, Map<String, String> wanted) throws IOException {
        SettingsWriter writer = new SettingsWriter();
        redis.pipelineWithErrors(List.of(List.of("CLIENT", "SETNAME", BORROWER)));
        writer.prefer(redis, wanted.keySet(), () -> wanted);
        return () -> writer.putBack(redis, wanted.keySet(), Map::of);
    }

    /** For settings that only make things better. A Redis that forbids {@code CONFIG} keeps its own values. */
    public void prefer(RedisCommands redis, Set<String> names, Supplier<Map<String, String>> wanted)
            throws IOException {
        try {
            apply(redis, names, wanted);
        } catch (RedisErrorException e) {
            LOG.info("Going on without changing {}: {}", names, e.getMessage());
        }
    }

    /** Ends a {@link #prefer}, also on a thread that has been told to stop. */
    public void putBack(RedisCommands redis, Set<String> names, Supplier<Map<String, String>> wanted) {
        try {
            Waits.despiteInterrupt(() -> redis.retryingOnce(() -> {
                prefer(redis, names, wanted);
                return names;
            }));
        } catch (IOException e) {
            LOG.warn("Could not set {} back: {}", names, e.getMessage());
        }
    }

    /** Brings the settings in {@code names} to what is wanted, in that order. One thread at a time gets to do so. */
    public void apply(RedisCommands redis, Set<String> names, Supplier<Map<String, String>> wanted) throws IOException {
        // Waiting by the clock lets the simulation run another thread meanwhile.
        while (!lock.tryLock()) {
            clock.sleep(LOOK_AT_LOCK_EVERY);
        }
        try {
            applyDifference(redis, names, wanted.get());
        } finally {
            lock.unlock();
        }
    }

    private void applyDifference(RedisCommands redis, Set<String> names, Map<String, String> wanted)
            throws IOException {
        Map<String, String> present = redis.settings(names);
        Map<String, String> originals = new HashMap<>(memory.originals());
        Map<String, String> changes = new LinkedHashMap<>();
        for (String name : names) {
            String value = wanted.get(name);
            String now = present.get(name);
            Outcome last = outcomes.get(name);
            boolean changedByOthers = last != null && !Objects.equals(last.shown(), now);
            if (value != null && now != null) {
                originals.putIfAbsent(name, now);
            }
            if (value == null) {
                outcomes.remove(name);
                changes.compute(name, (any, none) -> changedByOthers ? null : originals.get(name));
            } else if (value.equals(now)) {
                outcomes.put(name, new Outcome(value, now, null));
            } else if (last == null || !last.wanted().equals(value) || (changedByOthers && !isBorrowed(redis))) {
                changes.put(name, value);
            }
            // Redis refuses to set an immutable one even to the value that it has.
            changes.remove(name, now);
        }
        memory.originals(Map.copyOf(originals));
        if (!changes.isEmpty()) {
            write(redis, changes, wanted.keySet());
        }
        originals.keySet().removeIf(name -> names.contains(name) && !wanted.containsKey(name));
        memory.originals(Map.copyOf(originals));
    }

    private static boolean isBorrowed(RedisCommands redis) throws IOException {
        return redis.text("CLIENT", "LIST", "TYPE", "normal").contains(" name=" + BORROWER + " ");
    }

    private void write(RedisCommands redis, Map<String, String> changes, Set<String> wanted) throws IOException {
        List<String> names = List.copyOf(changes.keySet());
        List<Object> replies = redis.pipelineWithErrors(names.stream()
                .map(name -> set(name, requireNonNull(changes.get(name))))
                .toList());
        Map<String, String> shown = redis.settings(changes.keySet());
        String notNow = null;
        for (int i = 0; i < names.size(); i++) {
            String name = names.get(i);
            String refusal = replies.get(i) instanceof Exception e ? Text.reason(e) : null;
            if (refusal != null && !refusal.startsWith("ERR")) {
                notNow = refusal; // Busy or loading, not opposed: it is tried again.
            } else if (wanted.contains(name)) {
                outcomes.put(name, new Outcome(requireNonNull(changes.get(name)), shown.get(name), refusal));
            }
            if (refusal != null) {
                LOG.info("Redis refused the setting {}: {}", name, refusal);
            }
        }
        if (notNow != null) {
            throw new RedisErrorException(redis.address(), "CONFIG", notNow);
        }
    }

    /** Why Redis refused that value, if it is wanted and Redis did. For any thread. */
    public Optional<String> refusal(String name, String value) {
        return Optional.ofNullable(outcomes.get(name))
                .filter(outcome -> outcome.wanted().equals(value))
                .map(Outcome::refusal);
    }

    private static List<Object> set(String name, String value) {
        return List.of("CONFIG", "SET", name, value);
    }

    /** Sets how a Redis logs in to its master. */
    public static void setMasterLogin(RedisCommands redis, Login login) throws IOException {
        redis.command("CONFIG", "SET", "masteruser", login.user(), "masterauth", login.password());
    }

    /** Makes a Redis follow a master, with TLS if the login has it. */
    public static void replicate(RedisCommands redis, Address master, Login login) throws IOException {
        if (redis.speaksTls()) {
            redis.command("CONFIG", "SET", "tls-replication", login.tls() == null ? "no" : "yes");
        }
        setMasterLogin(redis, login);
        redis.replicaOf(master);
    }

    /** Starts or stops the AOF. */
    public static void logWrites(RedisCommands redis, boolean on) throws IOException {
        redis.command("CONFIG", "SET", "appendonly", on ? "yes" : "no");
    }

    /** Naming the same file again makes Redis read its certificate, key and authorities. */
    public static void reloadCertificate(RedisCommands redis) throws IOException {
        redis.command(
                "CONFIG", "SET", "tls-cert-file", redis.setting("tls-cert-file").orElseThrow());
    }

    /** A replica that serves no stale data refuses {@code BGSAVE} too. Redis lets no client in between these three. */
    public static void saveClosedReplica(RedisCommands redis) throws IOException {
        redis.pipeline(List.of(set(SERVES_STALE, "yes"), List.of("BGSAVE"), set(SERVES_STALE, "no")));
    }

    /** For the standing connection to a Redis whose own sidecar may not get in. That sidecar sets it back. */
    public static void raiseClientLimit(List<String[]> nextCommands, long limit) {
        nextCommands.add(new String[] {"CONFIG", "SET", "maxclients", Long.toString(limit)});
    }
}
