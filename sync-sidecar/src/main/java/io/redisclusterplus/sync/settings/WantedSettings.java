package io.redisclusterplus.sync.settings;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.redis.SnapshotStream;
import io.redisclusterplus.sync.fence.WriteGate;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.PodContract;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The settings that a Redis is to have. They follow from its assignment, its role and the stages of its fills, and from
 * nothing else. Later rules win over earlier ones. The fence's two settings are left to the {@link WriteGate}.
 */
public final class WantedSettings {
    /** What fills and backups change for a while, so that it is put back even when nobody remembers the change. */
    private static final Map<String, String> USUAL = Map.of(
            "repl-diskless-sync", "yes",
            "repl-diskless-sync-delay", Long.toString(SidecarTimings.FULL_SYNC_DELAY.toSeconds()),
            "repl-diskless-load", "disabled",
            "repl-timeout", "60",
            "rdbcompression", "yes");

    private WantedSettings() {}

    /** In the order in which they are to be set. With no assignment, the rest of a Redis's settings are its own. */
    public static Map<String, String> of(@Nullable Assignment assignment, Role role, Collection<FillStage> stages) {
        Map<String, String> wanted = assignment == null ? new LinkedHashMap<>() : ofMember(assignment, role);
        wanted.put(SettingsWriter.SERVES_STALE, role.servesReads() ? "yes" : "no");
        FailoverTimeout timeout = assignment == null
                ? FailoverTimeout.DEFAULT
                : assignment.tuning().timeout();
        stages.forEach(stage -> wanted.putAll(ofStage(stage, timeout)));
        return wanted;
    }

    private static Map<String, String> ofMember(Assignment assignment, Role role) {
        Assignment.Tuning tuning = assignment.tuning();
        SequencedMap<String, String> wanted = new LinkedHashMap<>(new TreeMap<>(USUAL));
        // Redis ignores SIGTERM while it writes its first AOF, and when its last save fails. A replica's pod would then
        // stay for the whole grace period. A master keeps that time, since its copy may be the only one.
        wanted.put("shutdown-on-sigterm", role.followed() && !role.own().isMaster() ? "force" : "default");
        wanted.putAll(tuning.settings());
        wanted.put(ClientLimit.SETTING, ClientLimit.wanted(role.own(), assignment));
        if (assignment.shard() == null) {
            wanted.keySet().removeAll(WriteGate.SETTINGS);
        } else {
            Duration nodeTimeout = tuning.timeout().scale(PodContract.CLUSTER_NODE_TIMEOUT);
            wanted.put("cluster-node-timeout", Long.toString(nodeTimeout.toMillis()));
            // Redis would elect a replica that has not got its first copy yet.
            wanted.put("cluster-replica-no-failover", role.own().awaitsFirstCopy() ? "yes" : "no");
        }
        if (headsImport(assignment, role.own())) {
            // A Sentinel finds replicas in its master's INFO, and turns one that has become master back into a replica.
            // It cannot reach one whose address does not resolve.
            wanted.put("replica-announce-ip", "rcp-import.invalid.");
        }
        if (tuning.maxmemory() != null) {
            // Last, so that no key is evicted by a policy that the spec has just given up.
            wanted.putLast(Assignment.Maxmemory.SETTING, Long.toString(MemoryLimit.wanted(tuning, role)));
        }
        return wanted;
    }

    /** Whether that Redis is to follow one outside the group. */
    public static boolean headsImport(@Nullable Assignment assignment, Info own) {
        Assignment.Master master = assignment == null ? null : assignment.master();
        return master != null && master.upstream() != null && master.runId().equals(own.runId());
    }

    static Map<String, String> ofStage(FillStage stage, FailoverTimeout timeout) {
        return switch (stage) {
            case FORKING -> {
                Map<String, String> quickest = new TreeMap<>(SnapshotStream.FORK_AT_ONCE);
                quickest.put("rdbcompression", "no");
                yield quickest;
            }
            // Redis reads it once, as it starts to load. Left in place, it would break every idle link.
            case AWAITING_SNAPSHOT ->
                Map.of(
                        "repl-timeout",
                        Long.toString(
                                timeout.scale(SidecarTimings.SOURCE_SILENCE).toSeconds()));
            case LOADING_BESIDE_OLD_DATA -> Map.of("repl-diskless-load", "swapdb");
            // Valkey would free the old data only while it loads the new. The spec may name either spelling.
            case LOADING_THROUGH_FILE ->
                Map.of("repl-diskless-load", "disabled", "replica-lazy-flush", "no", "slave-lazy-flush", "no");
        };
    }
}
