package io.redisclusterplus.sync.volume;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** One save of all that a Redis has, whatever its save points are. Nothing may write to it meanwhile. */
final class SaveOnDemand {
    private static final String SERVES_STALE = "replica-serve-stale-data";

    private final RedisCommands redis;
    private boolean begun;

    SaveOnDemand(RedisCommands redis) {
        this.redis = redis;
    }

    /** Takes the next step, and says whether the save has ended. {@link Info#saveFailed} tells how. */
    boolean ended(Info now) throws IOException {
        if (now.forking()) {
            return false;
        }
        if (now.logsWrites()) {
            return now.saveFailed() || now.number("aof_rewrite_scheduled") + now.number("aof_buffer_length") == 0;
        }
        if (begun && (now.saveFailed() || now.number("rdb_changes_since_last_save") == 0)) {
            return true;
        }
        // A replica that serves no stale data refuses BGSAVE too. Redis lets no client in between these three.
        redis.pipeline(
                now.isMaster() || redis.setting(SERVES_STALE).equals(Optional.of("yes"))
                        ? List.of(List.of("BGSAVE"))
                        : List.of(
                                List.of("CONFIG", "SET", SERVES_STALE, "yes"),
                                List.of("BGSAVE"),
                                List.of("CONFIG", "SET", SERVES_STALE, "no")));
        begun = true;
        return false;
    }
}
