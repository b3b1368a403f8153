package io.redisclusterplus.sync.fence;

import static io.redisclusterplus.sync.fence.WriteLease.words;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RawConnection;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A voter's standing connections to one master. Votes take theirs from a few spares, so a renewal waits for no login,
 * and goes on when Redis admits nobody. One more never blocks, and so can always carry a command.
 */
final class VoterConnections {
    /** A vote that is withdrawn by closing costs one, and two then take turns. */
    private static final int SPARES = 3;

    /** A master in a slow command answers late, and a connection that is given up may not be had again. */
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private final RedisConnector connector;
    private final Address master;
    private final Supplier<Login> login;
    private final Deque<Standing> spares = new ArrayDeque<>();
    private volatile @Nullable RawConnection control;
    private boolean refused;

    /** {@code id} is its {@code CLIENT ID}. */
    record Standing(RawConnection raw, long id) {}

    VoterConnections(RedisConnector connector, Address master, Supplier<Login> login) {
        this.connector = connector;
        this.master = master;
        this.login = login;
    }

    /** Whether the last attempt to replace a connection failed, so that none should be closed. */
    boolean scarce() {
        return refused && control != null;
    }

    /** For any thread. */
    Optional<RawConnection> control() {
        return Optional.ofNullable(control);
    }

    Standing take(FailoverTimeout timeout) throws IOException {
        spares.removeIf(spare -> isClosed(spare.raw()));
        return spares.isEmpty() ? finishLogin(beginLogin(timeout)) : spares.removeFirst();
    }

    void putBack(Standing connection) {
        if (spares.size() < SPARES) {
            spares.add(connection);
        } else {
            connection.raw().close();
        }
    }

    /** Opens all that are missing side by side, since each answer of a slow master takes a slow command's time. */
    void replenish(FailoverTimeout timeout) {
        if (control().filter(VoterConnections::isClosed).isPresent()) {
            control = null;
        }
        Deque<RawConnection> begun = new ArrayDeque<>();
        try {
            try {
                while (begun.size() + spares.size() < SPARES + (control == null ? 1 : 0)) {
                    begun.add(beginLogin(timeout));
                }
            } finally {
                while (!begun.isEmpty()) {
                    keep(finishLogin(begun.remove()));
                }
            }
            refused = false;
        } catch (IOException e) {
            begun.forEach(RawConnection::close);
            // Over TLS, a Redis at its limit hangs up without a word.
            refused = !(e instanceof RedisErrorException refusal) || refusal.isAtMaxClients();
        }
    }

    private void keep(Standing connection) throws IOException {
        if (control != null) {
            spares.add(connection);
            return;
        }
        try {
            // Redis 8 keeps a connection that has blocked in its main thread, which reads it before it sends any reply.
            connection.raw().ask(WriteLease.block(Duration.ofMillis(1)));
            control = connection.raw();
        } catch (IOException e) {
            connection.raw().close();
            throw e;
        }
    }

    private RawConnection beginLogin(FailoverTimeout timeout) throws IOException {
        Login as = login.get();
        RawConnection raw = connector.open("the master", master, as, timeout.stretch(PATIENCE));
        String[] auth = words("AUTH", as.user(), as.password());
        try {
            // Under maxmemory-clients Redis would otherwise be free to close a vote, and so to withdraw it.
            raw.send(List.of(auth, words("CLIENT", "ID"), words("CLIENT", "NO-EVICT", "on")));
            return raw;
        } catch (IOException e) {
            raw.close();
            throw e;
        }
    }

    private Standing finishLogin(RawConnection raw) throws IOException {
        try {
            String id = raw.answers("a voter's login", 3).get(1);
            return new Standing(raw, Long.parseLong(id.substring(1)));
        } catch (IOException e) {
            raw.close();
            throw e;
        }
    }

    /** If the master has closed it, so is this end. It may use up an answer that was waiting. */
    static boolean isClosed(RawConnection connection) {
        try {
            connection.checkOpen();
            return false;
        } catch (IOException e) {
            connection.close();
            return true;
        }
    }

    void closeSpares() {
        spares.forEach(spare -> spare.raw().close());
        spares.clear();
    }
}
