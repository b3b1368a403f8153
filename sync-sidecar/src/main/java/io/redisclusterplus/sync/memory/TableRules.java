package io.redisclusterplus.sync.memory;

import io.redisclusterplus.redis.Info;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a server's name, version and mode mean for its hash tables. */
record TableRules(Info server) {
    private static final Pattern VERSION = Pattern.compile("(\\d{1,4})\\.(\\d{1,4}).*");

    Layout layout() {
        return server.isValkey() && atLeast(8, 1) ? Layout.BUCKETED : Layout.CHAINED;
    }

    /** From Redis 7.4 and Valkey 8.0, a database is a set of tables: in cluster mode, one for each slot. */
    boolean hasTableSets() {
        return atLeast(7, 4);
    }

    boolean tablePerSlot() {
        return server.inCluster() && hasTableSets();
    }

    private boolean atLeast(int major, int minor) {
        Matcher parts = VERSION.matcher(server.version());
        if (!parts.matches()) {
            return true;
        }
        int own = Integer.parseInt(parts.group(1));
        return own > major || (own == major && Integer.parseInt(parts.group(2)) >= minor);
    }

    String engine() {
        return server.engine() + (server.inCluster() ? " in cluster mode" : "");
    }
}
