package io.redisclusterplus.sync.outside;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Keeps the local Redis a replica of an outside one, by Redis's own replication, and says how far behind it is. */
public final class Importer implements Closeable {
    /**
     * For as long as it follows. A Sentinel finds replicas in its master's INFO, and turns one that has become master
     * back into a replica. It cannot reach one whose address does not resolve.
     */
    public static final Map<String, String> SETTINGS = Map.of("replica-announce-ip", "rcp-import.invalid.");

    private static final Duration TIMEOUT = Duration.ofSeconds(4);
    private static final Duration RETRY = Duration.ofSeconds(1);

    private final MonotonicClock clock;
    private final RedisConnector connector;
    private final Routes routes;
    private final RedisCommands local;
    private @Nullable Session session;

    /** The outside Redis, and how to get in. */
    public record Source(Assignment.Upstream upstream, Login login, String authorities) {
        private boolean sameWayAs(Source other) {
            return upstream.address().equals(other.upstream.address())
                    && upstream.tls() == other.upstream.tls()
                    && login.equals(other.login)
                    && authorities.equals(other.authorities);
        }
    }

    /** Opens the way to an outside Redis. */
    public interface Routes {
        Routes TUNNELS = Tunnel::new;

        /** {@code authorities} is PEM text, or empty for the Java runtime's own. */
        Route open(Assignment.Upstream upstream, String authorities) throws IOException;
    }

    /** A local address that leads to the outside Redis. */
    public interface Route extends Closeable {
        Address entrance();

        /** Why the last connection could not be made, if it could not. */
        Optional<String> failure();
    }

    public Importer(MonotonicClock clock, RedisConnector connector, Routes routes, RedisCommands local) {
        this.clock = clock;
        this.connector = connector;
        this.routes = routes;
        this.local = local;
    }

    /** Returns the outside Redis's offset, or fails with why it cannot be followed. */
    public long follow(Source source, Info own) throws IOException {
        if (session == null || !session.source.sameWayAs(source)) {
            close();
            session = new Session(source);
        }
        long offset = session.offset();
        if (!own.masterAddress().equals(session.tunnel.entrance())) {
            local.replicate(session.tunnel.entrance(), source.login());
        }
        return offset;
    }

    /** Stops following. The local Redis keeps its data. */
    @Override
    public void close() throws IOException {
        Session ended = session;
        session = null;
        if (ended != null) {
            ended.outside.close();
            ended.tunnel.close();
        }
    }

    private final class Session {
        private final Source source;
        private final Route tunnel;
        private final RedisCommands outside;
        private @Nullable IOException failure;
        private Deadline retry = clock.in(Duration.ZERO);
        private boolean mayReplicate;

        Session(Source source) throws IOException {
            this.source = source;
            tunnel = routes.open(source.upstream(), source.authorities());
            outside = connector.commands(tunnel.entrance(), source::login, TIMEOUT);
        }

        long offset() throws IOException {
            if (failure != null && !retry.passed()) {
                throw failure;
            }
            try {
                if (!mayReplicate) {
                    // A server that forbids replication says so here; Redis would only write it to its log.
                    outside.command("REPLCONF", "capa", "eof");
                    mayReplicate = true;
                }
                long offset = outside.info("replication").offset();
                failure = null;
                return offset;
            } catch (IOException | RuntimeException e) {
                String why = e instanceof RedisErrorException refusal
                        ? refusal.reply()
                        : tunnel.failure()
                                .orElse("it does not answer as a Redis"
                                        + (source.upstream().tls() ? "" : " without TLS"));
                failure = new IOException("cannot follow " + source.upstream().address() + ": " + why, e);
                retry = clock.in(RETRY);
                throw failure;
            }
        }
    }
}
