package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.sync.redis.RedisErrorException;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Certificates;
import io.redisclusterplus.wire.RedisUser;
import io.redisclusterplus.wire.Tls;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a running Redis's settings, users and certificate as they should be. Each value is one argument of a command,
 * so no text can become a directive. A setting that leaves the assignment goes back to what it was.
 */
final class LiveSettings {
    private static final Logger LOG = LoggerFactory.getLogger(LiveSettings.class);

    private final Redis redis;
    private final Notebook notebook;
    private final @Nullable Tls tls;
    private @Nullable Applied applied;
    private volatile Map<String, String> rejected = Map.of();

    private record Applied(
            String runId,
            Map<String, String> settings,
            List<RedisUser> users,
            @Nullable Certificates certificates) {}

    private interface Change {
        void make() throws IOException;
    }

    LiveSettings(Redis redis, Notebook notebook, @Nullable Tls tls) {
        this.redis = redis;
        this.notebook = notebook;
        this.tls = tls;
    }

    Map<String, String> rejected() {
        return rejected;
    }

    /** {@code managed} are the settings that something else keeps. */
    void apply(Assignment.Tuning tuning, Set<String> managed) throws IOException {
        Map<String, String> settings = new HashMap<>(tuning.settings());
        settings.keySet().removeAll(managed);
        Applied wanted = new Applied(
                notebook.notes().runId(), settings, tuning.users(), tls == null ? null : tls.certificates());
        if (wanted.equals(applied)) {
            return;
        }
        Map<String, String> refusals = new TreeMap<>();
        applyUsers(wanted.users(), refusals);
        applySettings(settings, refusals);
        if (tls != null) {
            // Naming the same file again makes Redis read all three.
            String file = redis.setting("tls-cert-file").orElseThrow();
            attempt("spec.tls", () -> redis.set("tls-cert-file", file), refusals);
        }
        rejected = refusals;
        applied = wanted;
    }

    private void applyUsers(List<RedisUser> users, Map<String, String> refusals) throws IOException {
        for (RedisUser user : users) {
            attempt("spec.auth.users." + user.name(), () -> redis.define(user), refusals);
        }
        for (String name : redis.users()) {
            boolean kept = name.equals("default")
                    || name.startsWith(RedisUser.OWN_PREFIX)
                    || users.stream().anyMatch(user -> user.name().equals(name));
            if (!kept) {
                redis.command("ACL", "DELUSER", name);
            }
        }
    }

    private void applySettings(Map<String, String> settings, Map<String, String> refusals) throws IOException {
        Map<String, String> originals = new HashMap<>(notebook.notes().originals());
        Map<String, String> changes = new TreeMap<>(originals);
        changes.putAll(settings);
        for (String name : settings.keySet()) {
            redis.setting(name).ifPresent(value -> originals.putIfAbsent(name, value));
        }
        notebook.originals(originals);
        for (Map.Entry<String, String> change : changes.entrySet()) {
            attempt("spec.config." + change.getKey(), () -> redis.set(change.getKey(), change.getValue()), refusals);
        }
        originals.keySet().retainAll(settings.keySet());
        notebook.originals(originals);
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
