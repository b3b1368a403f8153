package io.redisclusterplus.sync.cli;

import io.redisclusterplus.sync.redis.Info;
import io.redisclusterplus.sync.redis.Login;
import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What a Redis was before a pull, so that a failed pull can put it back.
 *
 * @param master whom it followed, or null if it was a master
 */
record FormerRole(@Nullable Address master, Login masterLogin) {
    static FormerRole of(Redis redis) throws IOException {
        Info info = redis.info("replication");
        return new FormerRole(
                info.isMaster() ? null : info.masterAddress(),
                new Login(
                        redis.setting("masteruser").orElse(""),
                        redis.setting("masterauth").orElse("")));
    }

    void restore(Redis redis) {
        try {
            // The connection may have idled past Redis's timeout during the fill.
            redis.close();
            redis.setMasterLogin(masterLogin);
            if (master == null) {
                redis.becomeMaster();
            } else {
                redis.replicaOf(master);
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(FormerRole.class).warn("Could not give Redis its role back: {}", e.getMessage());
        }
    }
}
