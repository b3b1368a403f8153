package io.redisclusterplus.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Passwords as people store them. */
public final class Passwords {
    private Passwords() {}

    /** Drops the byte-order mark and the line breaks that editors and {@code echo} add. UTF-16 is read too. */
    public static String decode(byte[] stored) {
        return Text.decode(stored, UTF_8).replaceFirst("[\\r\\n]+$", "");
    }

    /** What a command logs in with: the file's content, or else the environment's, or else "". */
    public static String from(@Nullable Path file) throws IOException {
        if (file == null) {
            return requireNonNullElse(
                    System.getenv("RCP_PASSWORD"), System.getenv().getOrDefault("REDISCLI_AUTH", ""));
        }
        try {
            return decode(Files.readAllBytes(file));
        } catch (IOException e) {
            throw new IOException("cannot read the password file: " + e, e);
        }
    }
}
