package io.redisclusterplus.sync.cli;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Passwords;
import io.redisclusterplus.wire.WrongSecretException;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How {@code serve} and {@code pull} log in. A password is never an argument, where other users could see it. */
final class LoginOptions {
    @Option(
            names = "--password-file",
            paramLabel = "FILE",
            description = "Holds Redis's password, which pullers must know too. By default it comes from"
                    + " RCP_PASSWORD or REDISCLI_AUTH.")
    private @Nullable Path passwordFile;

    @Option(names = "--user", paramLabel = "NAME", description = "The ACL user to log in as.")
    private @Nullable String user;

    @Option(
            names = "--tls-dir",
            paramLabel = "DIR",
            description = "Holds tls.crt, tls.key and ca.crt. Redis and the other rcp-sync must use TLS too.")
    private @Nullable Path tlsFolder;

    Login login() throws IOException {
        return new Login(
                requireNonNullElse(user, ""),
                Passwords.from(passwordFile),
                tlsFolder == null ? null : Tls.in(tlsFolder));
    }

    static boolean isAboutLogin(Exception failure) {
        return failure instanceof WrongSecretException
                || (failure instanceof RedisErrorException refusal && refusal.isAboutLogin());
    }
}
