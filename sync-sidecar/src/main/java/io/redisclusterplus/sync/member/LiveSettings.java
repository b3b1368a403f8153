package io.redisclusterplus.sync.member;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.settings.LiveUsers;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a running Redis's settings, users and certificate as they should be. Each value is one argument of a command,
 * so no text can become a directive. A setting that leaves the assignment goes back to what it was, and is
 * reported no more.
 */
public final class LiveSettings {
    private static final Logger LOG = LoggerFactory.getLogger(LiveSettings.class);

    private static final Duration SWEEP_EVERY = Duration.ofSeconds(5);

    private final MonotonicClock clock;
    private final LiveUsers users;
    private final RedisCommands redis;
    private final MemberStateStore stateStore;
    private final Bookkeeping bookkeeping;
    private final @Nullable Tls tls;
    private final Map<String, List<Object>> applied = new HashMap<>();
    private final Map<String, Map<String, String>> rejected = new ConcurrentHashMap<>();

    /** Users, settings or the certificate. It notes what Redis refuses. */
    private interface Part {
        void apply(Map<String, String> refusals) throws IOException;
    }

    private interface Change {
        void make() throws IOException;
    }

    public LiveSettings(
            MonotonicClock clock,
            RedisCommands redis,
            MemberStateStore stateStore,
            Bookkeeping bookkeeping,
            GroupToken token) {
        this.clock = clock;
        users = new LiveUsers(redis, token);
        this.bookkeeping = bookkeeping;
        this.redis = redis;
        this.stateStore = stateStore;
        tls = token.tls();
    }

    /** The settings to {@link #apply}, in a map that may be changed. {@link MaxmemorySetting} has the one left out. */
    public static Map<String, String> of(Assignment.Tuning tuning) {
        Map<String, String> settings = new HashMap<>(tuning.settings());
        if (tuning.maxmemory() != null) {
            settings.remove(Assignment.Maxmemory.SETTING);
        }
        return settings;
    }

    public Map<String, String> rejected() {
        Map<String, String> all = new TreeMap<>();
        rejected.values().forEach(all::putAll);
        return all;
    }

    /** A part that fails holds up neither the others nor the caller. */
    public void apply(Assignment assignment, Info own, Map<String, String> settings) throws IOException {
        // Redis replays an AOF's transactions as the default user, and drops those that it has no right to.
        List<RedisUser> declared = assignment.tuning().users().stream()
                .filter(user -> !own.loading() || !user.name().equals("default"))
                .toList();
        keep(
                "apply the users",
                () -> List.of(declared, clock.nanoTime() / SWEEP_EVERY.toNanos()),
                refusals -> users.apply(stateStore.notes().runId(), declared, assignment.voters(), refusals));
        keep("apply the settings", () -> settings, refusals -> applySettings(settings, refusals));
        if (tls != null) {
            keep("apply the certificate", tls::certificates, this::reloadCertificate);
        }
    }

    private void keep(String task, Supplier<Object> value, Part part) throws IOException {
        bookkeeping.attempt(task, () -> {
            List<Object> wanted = List.of(stateStore.notes().runId(), value.get());
            if (!wanted.equals(applied.get(task))) {
                applied.remove(task);
                Map<String, String> refusals = new TreeMap<>();
                part.apply(refusals);
                rejected.put(task, refusals);
                applied.put(task, wanted);
            }
        });
    }

    /** Naming the same file again makes Redis read all three. */
    private void reloadCertificate(Map<String, String> refusals) throws IOException {
        String file = redis.setting("tls-cert-file").orElseThrow();
        attempt("spec.tls", () -> redis.set("tls-cert-file", file), refusals);
    }

    private void applySettings(Map<String, String> settings, Map<String, String> refusals) throws IOException {
        Map<String, String> originals = new HashMap<>(stateStore.notes().originals());
        Map<String, String> changes = new TreeMap<>(originals);
        changes.putAll(settings);
        for (String name : List.copyOf(changes.keySet())) {
            redis.setting(name).ifPresent(present -> {
                originals.putIfAbsent(name, present);
                // Redis refuses to set an immutable one even to the value that it has.
                changes.remove(name, present);
            });
        }
        stateStore.originals(originals);
        for (Map.Entry<String, String> change : changes.entrySet()) {
            attempt(
                    "spec.config." + change.getKey(),
                    () -> redis.set(change.getKey(), change.getValue()),
                    settings.containsKey(change.getKey()) ? refusals : new HashMap<>());
        }
        originals.keySet().retainAll(settings.keySet());
        stateStore.originals(originals);
    }

    private static void attempt(String field, Change change, Map<String, String> refusals) throws IOException {
        try {
            change.make();
        } catch (RedisErrorException e) {
            if (!e.reply().startsWith("ERR")) {
                throw e; // Busy, not opposed: it is tried again.
            }
            LOG.warn("Redis refused {}: {}", field, e.reply());
            refusals.put(field, e.reply());
        }
    }
}
