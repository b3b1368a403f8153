package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.fence.WriteGate;
import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.sync.redis.RedisErrorException;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a running Redis's settings and password as assigned. Each value is one argument of {@code CONFIG SET}, so no
 * text can become a directive. A setting that leaves the assignment goes back to what it was.
 */
final class LiveSettings {
    private static final Logger LOG = LoggerFactory.getLogger(LiveSettings.class);

    private final Redis redis;
    private final Notebook notebook;
    private @Nullable Applied applied;
    private volatile Map<String, String> rejected = Map.of();

    private record Applied(String runId, Map<String, String> settings, String passwordHash) {}

    LiveSettings(Redis redis, Notebook notebook) {
        this.redis = redis;
        this.notebook = notebook;
    }

    Map<String, String> rejected() {
        return rejected;
    }

    void apply(Assignment.Tuning tuning) throws IOException {
        Map<String, String> settings = new HashMap<>(tuning.settings());
        settings.keySet().removeAll(WriteGate.SETTINGS);
        Applied wanted = new Applied(notebook.notes().runId(), settings, tuning.passwordHash());
        if (wanted.equals(applied)) {
            return;
        }
        redis.command("ACL", "SETUSER", "default", "resetpass", "#" + wanted.passwordHash());
        Map<String, String> originals = new HashMap<>(notebook.notes().originals());
        Map<String, String> changes = new TreeMap<>(originals);
        changes.putAll(wanted.settings());
        for (String name : wanted.settings().keySet()) {
            redis.setting(name).ifPresent(value -> originals.putIfAbsent(name, value));
        }
        notebook.originals(originals);
        rejected = setAll(changes);
        originals.keySet().retainAll(wanted.settings().keySet());
        notebook.originals(originals);
        applied = wanted;
    }

    private Map<String, String> setAll(Map<String, String> changes) throws IOException {
        Map<String, String> refusals = new TreeMap<>();
        for (Map.Entry<String, String> change : changes.entrySet()) {
            try {
                redis.set(change.getKey(), change.getValue());
            } catch (RedisErrorException e) {
                if (!e.reply().startsWith("ERR")) {
                    throw e; // Busy, not opposed: it is tried again.
                }
                LOG.warn("Redis refused the setting {}: {}", change.getKey(), e.reply());
                refusals.put(change.getKey(), e.reply());
            }
        }
        return refusals;
    }
}
