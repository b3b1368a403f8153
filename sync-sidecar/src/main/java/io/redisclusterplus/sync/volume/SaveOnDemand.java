package io.redisclusterplus.sync.volume;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.SettingsWriter;
import java.io.IOException;
import java.util.Optional;

/** One save of all that a Redis has, whatever its save points are. Nothing may write to it meanwhile. */
final class SaveOnDemand {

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
        if (now.isMaster() || redis.setting(SettingsWriter.SERVES_STALE).equals(Optional.of("yes"))) {
            redis.command("BGSAVE");
        } else {
            SettingsWriter.saveClosedReplica(redis);
        }
        begun = true;
        return false;
    }
}
