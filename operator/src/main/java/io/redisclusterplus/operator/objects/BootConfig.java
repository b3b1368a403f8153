package io.redisclusterplus.operator.objects;

import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.PodContract;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The file that Redis starts with. It holds hashes and the operator's own words only, so nothing typed becomes a
 * directive.
 */
final class BootConfig {
    private static final String ALWAYS = """
            bind * -::*
            protected-mode no
            dir /data
            save ""
            rdb-del-sync-files yes
            enable-debug-command local
            # The backlog is the sign of a whole copy, so it is never dropped.
            repl-backlog-ttl 0
            # Time for a sidecar to call off a full sync that would bypass the table.
            repl-diskless-sync yes
            repl-diskless-sync-delay 5
            """;

    private static final String TLS = """
            port 0
            tls-port %d
            tls-cert-file %2$s/tls.crt
            tls-key-file %2$s/tls.key
            tls-ca-cert-file %2$s/ca.crt
            tls-replication yes
            tls-cluster yes
            """.formatted(PodContract.REDIS_PORT, WellKnown.CONFIG_FOLDER);

    private BootConfig() {}

    static String of(Names names, Credentials credentials) {
        GroupIdentity identity = credentials.identity(names);
        String role = names.mode().directives(identity);
        String users = Stream.concat(
                        Stream.of(RedisUsers.defaultUser(names.resource().getSpec(), credentials.passwords())),
                        names.mode().users(identity).stream()
                                .map(user ->
                                        user.withHashes(credentials.tokens().hashesOf(user.name()))))
                .map(user -> "user " + String.join(" ", user.definition()) + "\n")
                .collect(Collectors.joining());
        return ALWAYS
                + role
                + (names.resource().getSpec().tls() == null
                        ? "port " + PodContract.REDIS_PORT + "\n"
                        : TLS + "tls-auth-clients "
                                + (Set.of("yes", "optional").contains(credentials.clientCertificates())
                                        ? credentials.clientCertificates()
                                        : "no")
                                + "\n")
                + users;
    }
}
