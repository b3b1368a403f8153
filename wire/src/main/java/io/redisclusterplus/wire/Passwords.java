package io.redisclusterplus.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;

/** Passwords as people store them. */
public final class Passwords {
    private Passwords() {}

    /** Drops the byte-order mark and the line breaks that editors and {@code echo} add. UTF-16 is read too. */
    public static String decode(byte[] stored) {
        boolean utf16 = stored.length > 1 && (stored[0] & stored[1] & 0xfe) == 0xfe;
        return new String(stored, utf16 ? StandardCharsets.UTF_16 : UTF_8).replaceAll("^\\x{FEFF}|[\\r\\n]+$", "");
    }
}
