package io.redisclusterplus.sync.cli;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.util.Optional;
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
                        redis.setting("masterauth").orElse(""),
                        redis.setting("tls-replication").equals(Optional.of("yes")) ? Tls.UNVERIFIED : null));
    }

    void restore(Redis redis) {
        try {
            // The connection may have idled past Redis's timeout during the fill.
            redis.close();
            SettingsWriter.replicate(redis, requireNonNullElse(master, PodContract.NOWHERE), masterLogin);
            if (master == null) {
                redis.becomeMaster();
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(FormerRole.class).warn("Could not give Redis its role back: {}", e.getMessage());
        }
    }
}
