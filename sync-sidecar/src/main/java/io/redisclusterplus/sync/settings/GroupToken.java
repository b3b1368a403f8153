package io.redisclusterplus.sync.settings;

import io.redisclusterplus.redis.ClientConnections;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.sync.fence.Accounts;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.GroupTokens;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The group's identity, from mounted Secrets that may be replaced while the pod runs. */
public final class GroupToken implements Accounts {
    private final String uid;
    private final Path file;
    private final @Nullable Tls tls;
    private final @Nullable Tls localTls;
    private volatile GroupIdentity identity;
    private volatile RedisUser sidecarUser;
    private volatile GroupTokens tokens;
    private volatile boolean rotatable;

    /** The group's other secrets are in files beside {@code file}. */
    public GroupToken(String uid, Path file, @Nullable Tls tls) throws IOException {
        this.uid = uid;
        this.file = file;
        this.tls = tls;
        localTls = tls == null ? null : tls.unverified();
        tokens = readTokens();
        identity = new GroupIdentity(uid, tokens.inUse());
        sidecarUser = identity.sidecarUser();
    }

    /** How the sidecar logs in to any member. */
    public Login login() {
        return loginOf(identity.redisUser(), tls);
    }

    /** The login to the local Redis checks no certificate, since it is the way to replace one that has expired. */
    public Login localLogin() {
        return loginOf(identity.redisUser(), localTls);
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

    /** The link secrets that a peer may prove. There are two while the token is rotated. */
    public List<String> linkSecrets() {
        return tokens.accepted().stream()
                .map(token -> new GroupIdentity(uid, token).linkSecret())
                .toList();
    }

    @Override
    public List<String> hashesOf(String user) {
        return tokens.hashesOf(user);
    }

    /** The names of the product's own users, but for the voters. */
    List<String> ownUsers() {
        return List.of(identity.redisUser(), identity.replicationUser(), identity.proxyUser());
    }

    /** The digest of the tokens in force, or null in a pod that has no {@link PodContract#TOKENS}. */
    public @Nullable String digest() {
        return rotatable ? tokens.digest() : null;
    }

    @Nullable
    public Tls tls() {
        return tls;
    }

    /** One of the other secrets, as it is now. */
    public String secret(String name) throws IOException {
        return read(file.resolveSibling(name));
    }

    /** Teaches Redis new tokens over the connection that an old one opened. */
    public void refresh(RedisCommands redis) throws IOException {
        GroupTokens latest = readTokens();
        if (latest.equals(tokens)) {
            return;
        }
        GroupIdentity next = new GroupIdentity(uid, latest.inUse());
        try {
            teach(redis, latest, next);
        } catch (RedisErrorException e) {
            if (!e.isAboutLogin()) {
                throw e;
            }
            // Redis has restarted, and knows only the new one.
        }
        identity = next;
        sidecarUser = next.sidecarUser();
        tokens = latest;
    }

    private void teach(RedisCommands redis, GroupTokens latest, GroupIdentity next) throws IOException {
        for (String user : ownUsers()) {
            // Only the passwords, since the sidecar's rights also show whether a fence has fallen.
            redis.setPasswords(user, latest.hashesOf(user));
        }
        String replication = identity.replicationUser();
        if (!next.equals(identity)
                && redis.setting("masterauth").equals(Optional.of(identity.passwordOf(replication)))) {
            SettingsWriter.setMasterLogin(redis, new Login(replication, next.passwordOf(replication)));
        }
        if (!latest.members().isEmpty() && !latest.accepted().containsAll(tokens.accepted())) {
            // Whoever has read the old password would otherwise go on getting every write.
            ClientConnections.closeUnlessFrom(latest.members(), replication, redis);
        }
    }

    private GroupTokens readTokens() throws IOException {
        Path both = file.resolveSibling(PodContract.TOKENS);
        Optional<GroupTokens> found = Files.exists(both) ? GroupTokens.parse(read(both)) : Optional.empty();
        rotatable = found.isPresent();
        return found.isPresent() ? found.get() : GroupTokens.of(read(file).strip());
    }

    private static String read(Path secret) throws IOException {
        try {
            return Files.readString(secret);
        } catch (IOException e) {
            throw new IOException("cannot read the group's secret: " + e, e);
        }
    }
}
