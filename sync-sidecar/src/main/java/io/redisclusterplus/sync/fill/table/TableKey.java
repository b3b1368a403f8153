package io.redisclusterplus.sync.fill.table;

import java.security.SecureRandom;
import java.util.HexFormat;

/** The key of one encrypted table. It travels only over TLS. */
public record TableKey(String hex) {
    public static TableKey generate() {
        byte[] key = new byte[32];
        new SecureRandom().nextBytes(key);
        return new TableKey(HexFormat.of().formatHex(key));
    }

    @Override
    public String toString() {
        return "a table's key";
    }
}
