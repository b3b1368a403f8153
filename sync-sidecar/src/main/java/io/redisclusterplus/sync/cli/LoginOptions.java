package io.redisclusterplus.sync.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.sync.redis.Login;
import io.redisclusterplus.sync.redis.RedisErrorException;
import io.redisclusterplus.wire.WrongSecretException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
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

    Login login() throws IOException {
        String password = passwordFile != null
                ? read(passwordFile)
                : requireNonNullElse(
                        System.getenv("RCP_PASSWORD"), System.getenv().getOrDefault("REDISCLI_AUTH", ""));
        return new Login(requireNonNullElse(user, ""), password);
    }

    /** Takes the file as editors save it: with a byte-order mark, in UTF-16, or with line breaks at the end. */
    static String read(Path file) throws IOException {
        byte[] bytes;
        try {
            bytes = Files.readAllBytes(file);
        } catch (IOException e) {
            throw new IOException("cannot read the password file: " + e, e);
        }
        boolean utf16 = bytes.length > 1 && (bytes[0] & bytes[1] & 0xfe) == 0xfe;
        return new String(bytes, utf16 ? StandardCharsets.UTF_16 : UTF_8).replaceAll("^\\x{FEFF}|[\\r\\n]+$", "");
    }

    static boolean isAboutLogin(Exception failure) {
        return failure instanceof WrongSecretException
                || (failure instanceof RedisErrorException refusal && refusal.isAboutLogin());
    }
}
