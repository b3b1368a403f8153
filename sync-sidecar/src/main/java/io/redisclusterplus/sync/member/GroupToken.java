package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.redis.Login;
import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.sync.redis.RedisErrorException;
import io.redisclusterplus.wire.GroupIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The group's identity, from a mounted Secret that may be replaced while the pod runs. */
public final class GroupToken {
    private final String uid;
    private final Path file;
    private volatile GroupIdentity identity;

    public GroupToken(String uid, Path file) throws IOException {
        this.uid = uid;
        this.file = file;
        identity = read();
    }

    public Login login() {
        GroupIdentity current = identity;
        return new Login(current.redisUser(), current.token());
    }

    public String linkSecret() {
        return identity.linkSecret();
    }

    /** Teaches Redis a new token over the connection that the old one opened. */
    void refresh(Redis redis) throws IOException {
        GroupIdentity latest = read();
        if (!latest.equals(identity)) {
            try {
                redis.command("ACL", "SETUSER", latest.redisUser(), "resetpass", ">" + latest.token());
            } catch (RedisErrorException e) {
                if (!e.isAboutLogin()) {
                    throw e;
                }
                // Redis has restarted, and knows only the new one.
            }
            identity = latest;
        }
    }

    private GroupIdentity read() throws IOException {
        try {
            return new GroupIdentity(uid, Files.readString(file).strip());
        } catch (IOException e) {
            throw new IOException("cannot read the group's token: " + e, e);
        }
    }
}
