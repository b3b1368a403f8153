package io.redisclusterplus.sync.settings;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.SettingsWriter;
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
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a member's users, settings and certificate as they should be. Each is applied when what is wanted changes.
 * Users and settings are also compared every few seconds, which undoes changes made by hand.
 */
public final class Upkeep {
    private static final Duration COMPARE_EVERY = Duration.ofSeconds(5);

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private final Memory memory;
    private final Bookkeeping bookkeeping;
    private final LiveUsers users;
    private final LiveSettings settings;
    private final @Nullable Tls tls;
    private final Map<String, List<Object>> applied = new HashMap<>();
    private volatile Map<String, String> refusedUsers = Map.of();
    private volatile Map<String, String> refusedCertificate = Map.of();

    /** Outlasts the sidecar. */
    public interface Memory extends SettingsWriter.Memory {
        @Nullable
        String maxmemoryBasis();

        void maxmemoryBasis(String basis);
    }

    public Upkeep(MonotonicClock clock, RedisCommands redis, Memory memory, Bookkeeping bookkeeping, GroupToken token) {
        this.clock = clock;
        this.redis = redis;
        this.memory = memory;
        this.bookkeeping = bookkeeping;
        users = new LiveUsers(redis, token);
        settings = new LiveSettings(new SettingsWriter(clock, memory));
        tls = token.tls();
    }

    public LiveSettings settings() {
        return settings;
    }

    /** For each turn. A part that fails holds up neither the others nor the caller. See {@link Role} for the flags. */
    public void keep(Assignment assignment, Info seen, boolean servesReads, boolean followed) throws IOException {
        long round = clock.nanoTime() / COMPARE_EVERY.toNanos();
        // Redis replays an AOF's transactions as the default user, and drops those that it has no right to.
        List<RedisUser> declared = assignment.tuning().users().stream()
                .filter(user -> !seen.loading() || !user.name().equals("default"))
                .toList();
        keep(
                "apply the users",
                () -> List.of(seen.runId(), declared, round),
                () -> refusedUsers = users.apply(seen.runId(), declared, assignment.voters()));

        Assignment.Maxmemory order = assignment.tuning().maxmemory();
        Role role = new Role(seen, servesReads, followed, memory.maxmemoryBasis());
        if (order != null
                && MemoryLimit.wanted(assignment.tuning(), role) != seen.number(Assignment.Maxmemory.SETTING)) {
            // A limit that is set by an old look could be below what is in use by now.
            role = new Role(redis.info(), servesReads, followed, role.maxmemoryBasis());
        }
        settings.describe(assignment, role);
        Optional<String> basis = order == null || MemoryLimit.wouldRefuseWrites(assignment.tuning(), role)
                ? Optional.empty()
                : Optional.of(order.basis());
        keep("apply the settings", () -> List.of(seen.runId(), settings.wanted(), basis, round), () -> {
            settings.applyAll(redis, memory.originals().keySet());
            basis.ifPresent(memory::maxmemoryBasis);
        });
        if (tls != null) {
            keep("apply the certificate", () -> List.of(seen.runId(), tls.certificates()), this::reloadCertificate);
        }
    }

    private void keep(String task, Supplier<List<Object>> goal, Bookkeeping.Step step) throws IOException {
        bookkeeping.attempt(task, () -> {
            List<Object> wanted = goal.get();
            if (!wanted.equals(applied.get(task))) {
                applied.remove(task);
                step.run();
                applied.put(task, wanted);
            }
        });
    }

    private void reloadCertificate() throws IOException {
        refusedCertificate = LiveUsers.refusalOf("spec.tls", () -> SettingsWriter.reloadCertificate(redis))
                .map(why -> Map.of("spec.tls", why))
                .orElse(Map.of());
    }

    /** Why Redis refused each field of the spec that it did. For any thread. */
    public Map<String, String> refusals() {
        Map<String, String> all = settings.refusals();
        all.putAll(refusedUsers);
        all.putAll(refusedCertificate);
        return all;
    }
}
