package io.redisclusterplus.sync.member;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.util.List;

/**
 * Lets a replica stop though it cannot save. Redis ignores SIGTERM while it writes its first AOF after a fill, and when
 * its last save fails, so its pod would stay for the whole grace period. A master keeps that time, since its copy may
 * be the only one.
 */
public final class ShutdownSetting {
    private static final String SETTING = "shutdown-on-sigterm";

    private final RedisCommands redis;
    private List<String> applied = List.of();

    public ShutdownSetting(RedisCommands redis) {
        this.redis = redis;
    }

    /** For each turn. A value in {@code spec.config} wins. */
    public void keep(MemberSnapshot seen, Assignment.Tuning tuning) throws IOException {
        Info own = seen.info();
        if (tuning.settings().containsKey(SETTING)) {
            applied = List.of();
        } else if (own != null && seen.seesMaster()) {
            String value = own.isMaster() ? "default" : "force";
            List<String> wanted = List.of(own.runId(), value);
            if (!wanted.equals(applied)) {
                redis.set(SETTING, value);
                applied = wanted;
            }
        }
    }
}
