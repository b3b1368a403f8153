package io.redisclusterplus.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Passwords as people store them. */
public final class Passwords {
    private Passwords() {}

    /** Drops the byte-order mark and the line breaks that editors and {@code echo} add. UTF-16 is read too. */
    public static String decode(byte[] stored) {
        boolean utf16 = stored.length > 1 && (stored[0] & stored[1] & 0xfe) == 0xfe;
        return new String(stored, utf16 ? StandardCharsets.UTF_16 : UTF_8).replaceAll("^\\x{FEFF}|[\\r\\n]+$", "");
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
