package io.redisclusterplus.backup.cli;

import io.redisclusterplus.backup.redis.NewGroup;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.GroupIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a command gets into a group. Its secrets are files, never arguments. */
final class GroupOptions {
    @Option(
            names = "--group-uid",
            required = true,
            paramLabel = "UID",
            description = "The uid of the group's resource.")
    private String uid;

    @Option(
            names = "--group-secret",
            required = true,
            paramLabel = "FOLDER",
            description = "To save, has replication-password and, for TLS, tls.crt and ca.crt."
                    + " To restore, or to save several shards, has token.")
    private Path secret;

    @Option(names = "--tls", arity = "1", description = "Whether the group speaks TLS.")
    private boolean tls;

    @Option(
            names = "--client-certificate",
            paramLabel = "FOLDER",
            description = "Has the tls.crt, tls.key and ca.crt to connect with, if the group asks for a certificate.")
    private @Nullable Path certificate;

    Login replicationLogin() throws IOException {
        return new Login(new GroupIdentity(uid, "").replicationUser(), read("replication-password"), clientTls());
    }

    Login sidecarLogin() throws IOException {
        GroupIdentity identity = new GroupIdentity(uid, read("token"));
        return new Login(identity.redisUser(), identity.passwordOf(identity.redisUser()), clientTls());
    }

    private @Nullable Tls clientTls() throws IOException {
        return tls ? Tls.ofClient(secret, certificate) : null;
    }

    NewGroup newGroup(List<Address> sidecars) throws IOException {
        return new NewGroup(sidecars, new GroupIdentity(uid, read("token")).linkSecret(), tls);
    }

    private String read(String key) throws IOException {
        try {
            return Files.readString(secret.resolve(key)).strip();
        } catch (IOException e) {
            throw new IOException("cannot read the group's " + key + ": " + e, e);
        }
    }
}
