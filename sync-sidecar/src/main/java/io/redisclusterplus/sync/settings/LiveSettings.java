package io.redisclusterplus.sync.settings;

import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Holds what the local Redis's {@link WantedSettings} follow from, and has the {@link SettingsWriter} apply them when
 * that changes. A fill's thread touches only the settings of its stage. What it leaves behind, as when the sidecar is
 * killed, differs from what the member's next turn wants, and is put back then.
 */
public final class LiveSettings {
    private final SettingsWriter writer;
    private final List<FillStage> stages = new CopyOnWriteArrayList<>();
    private volatile @Nullable Assignment assignment;
    private volatile Role role = Role.UNKNOWN;

    public LiveSettings(SettingsWriter writer) {
        this.writer = writer;
    }

    /** What follows from all that it knows now. For any thread. */
    public Map<String, String> wanted() {
        return WantedSettings.of(assignment, role, stages);
    }

    /** Gives Redis the settings of that stage until the result is closed. {@code redis} is the caller's connection. */
    public SettingsWriter.Loan during(FillStage stage, RedisCommands redis) throws IOException {
        Set<String> names = new TreeSet<>(
                WantedSettings.ofStage(stage, FailoverTimeout.DEFAULT).keySet());
        AtomicBoolean ended = new AtomicBoolean();
        SettingsWriter.Loan loan = () -> {
            if (!ended.getAndSet(true)) {
                stages.remove(stage);
                writer.putBack(redis, names, this::wanted);
            }
        };
        stages.add(stage);
        try {
            writer.prefer(redis, names, this::wanted);
        } catch (IOException | RuntimeException e) {
            loan.close();
            throw e;
        }
        return loan;
    }

    /** Takes effect at once, since clients are closed next. */
    public void serveReads(boolean serves, RedisCommands redis) throws IOException {
        role = role.servingReads(serves);
        writer.apply(redis, Set.of(SettingsWriter.SERVES_STALE), this::wanted);
    }

    void describe(Assignment latest, Role now) {
        role = now;
        assignment = latest;
    }

    /** {@code changedBefore} are the settings that have an original value to go back to. */
    void applyAll(RedisCommands redis, Set<String> changedBefore) throws IOException {
        Set<String> wanted = wanted().keySet();
        Set<String> names = new LinkedHashSet<>(new TreeSet<>(changedBefore));
        names.removeAll(wanted);
        names.addAll(wanted);
        writer.apply(redis, names, this::wanted);
    }

    /** Why each setting of the spec that is not in effect is not. For any thread. */
    Map<String, String> refusals() {
        Map<String, String> refusals = new TreeMap<>();
        Assignment latest = assignment;
        if (latest != null) {
            latest.tuning()
                    .settings()
                    .forEach((name, value) ->
                            writer.refusal(name, value).ifPresent(why -> refusals.put("spec.config." + name, why)));
            if (MemoryLimit.wouldRefuseWrites(latest.tuning(), role)) {
                refusals.put("spec.config.maxmemory", MemoryLimit.REFUSAL);
            }
        }
        return refusals;
    }
}
