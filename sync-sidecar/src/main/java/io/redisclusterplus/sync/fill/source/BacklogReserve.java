package io.redisclusterplus.sync.fill.source;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.wire.Address;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a master's backlog from being too small while joiners are at work.
 *
 * <p>A joiner collects the master's writes itself when they threaten to outrun the backlog, but it needs the backlog
 * to bridge two moments: until it notices, and when it hands its Redis over. So a small backlog is raised to 32 MiB
 * until the last joiner has left. The backlog counts towards {@code maxmemory}, so it takes at most half of what is
 * free, and evicts nothing.
 */
final class BacklogReserve {
    private static final long WANTED = MappingTable.WINDOW_DATA_BYTES;

    private final Supplier<Login> login;
    private @Nullable Raised raised;
    private int users;

    private record Raised(Redis master, SettingsWriter.Loan loan) {}

    BacklogReserve(Supplier<Login> login) {
        this.login = login;
    }

    synchronized Closeable on(Address address) throws IOException {
        if (raised == null || !raised.master().address().equals(address)) {
            restore();
            raised = raise(new Redis(address, login.get()));
        }
        users++;
        return this::release;
    }

    private static Raised raise(Redis master) throws IOException {
        try {
            Info info = master.info("memory", "replication");
            long size = Math.min(WANTED, info.backlogBytes() + info.freeBytes() / 2);
            if (size > info.backlogBytes()) {
                return new Raised(
                        master, SettingsWriter.borrow(master, Map.of("repl-backlog-size", Long.toString(size))));
            }
        } catch (IOException e) {
            master.close();
            throw e;
        }
        master.close();
        return new Raised(master, () -> {});
    }

    private synchronized void release() {
        if (--users == 0) {
            restore();
        }
    }

    private void restore() {
        if (raised != null) {
            raised.loan().close();
            raised.master().close();
            raised = null;
        }
    }
}
