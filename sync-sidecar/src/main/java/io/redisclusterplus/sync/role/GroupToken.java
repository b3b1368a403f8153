package io.redisclusterplus.sync.role;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.sync.fence.Accounts;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.RedisUser;
import io.redisclusterplus.wire.Tls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The group's identity, from mounted Secrets that may be replaced while the pod runs. */
public final class GroupToken implements Accounts {
    private final String uid;
    private final Path file;
    private final @Nullable Tls tls;
    private volatile GroupIdentity identity;
    private volatile RedisUser sidecarUser;

    /** The group's other secrets are in files beside {@code file}. */
    public GroupToken(String uid, Path file, @Nullable Tls tls) throws IOException {
        this.uid = uid;
        this.file = file;
        this.tls = tls;
        identity = new GroupIdentity(uid, read(file).strip());
        sidecarUser = identity.sidecarUser();
    }

    /** How the sidecar logs in to any member. */
    public Login login() {
        return loginOf(identity.redisUser(), tls);
    }

    /** It is the way to give Redis a new certificate, so it must work whatever the old one is. */
    public Login localLogin() {
        return loginOf(identity.redisUser(), tls == null ? null : Tls.UNVERIFIED);
    }

    /** How Redis logs in to its master. */
    public Login replicationLogin() {
        return loginOf(identity.replicationUser(), tls);
    }

    @Override
    public RedisUser sidecarUser() {
        return sidecarUser;
    }

    @Override
    public Login loginOf(String user) {
        return loginOf(user, tls);
    }

    private Login loginOf(String user, @Nullable Tls through) {
        return new Login(user, identity.passwordOf(user), through);
    }

    public String linkSecret() {
        return identity.linkSecret();
    }

    @Nullable
    public Tls tls() {
        return tls;
    }

    /** One of the other secrets, as it is now. */
    public String secret(String name) throws IOException {
        return read(file.resolveSibling(name));
    }

    /** Teaches Redis a new token over the connection that the old one opened. */
    public void refresh(RedisCommands redis, boolean sharded) throws IOException {
        GroupIdentity latest = new GroupIdentity(uid, read(file).strip());
        if (!latest.equals(identity)) {
            try {
                for (RedisUser user : latest.users(sharded)) {
                    // Only the password, since the sidecar's rights also show whether a fence has fallen.
                    redis.command(
                            "ACL",
                            "SETUSER",
                            user.name(),
                            "resetpass",
                            "#" + user.hashes().getFirst());
                }
            } catch (RedisErrorException e) {
                if (!e.isAboutLogin()) {
                    throw e;
                }
                // Redis has restarted, and knows only the new one.
            }
            identity = latest;
            sidecarUser = latest.sidecarUser();
        }
    }

    private static String read(Path secret) throws IOException {
        try {
            return Files.readString(secret);
        } catch (IOException e) {
            throw new IOException("cannot read the group's secret: " + e, e);
        }
    }
}
