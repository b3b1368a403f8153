package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.redis.StandInMaster;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the local Redis a replica of an outside one, by Redis's own replication, and says how far behind it is.
 *
 * <p>Left alone, a replica whose link breaks takes a full copy from whatever answers. So Redis has the outside login
 * only for one attempt, and gets it again only while {@link ImportChecks} find that the outside Redis has all that the
 * group has. Whatever they find is reported as a problem, and the operator cuts over only while there is none.
 */
public final class Importer implements Closeable {

    private static final Duration TIMEOUT = Duration.ofSeconds(4);
    private static final Duration RETRY = Duration.ofSeconds(1);
    private static final int DEFAULT_DATABASES = 16;

    private final MonotonicClock clock;
    private final RedisConnector connector;
    private final Routes routes;
    private final RedisCommands local;
    private @Nullable Session session;

    /** The local process that has rejected a write. Its own count of those can be reset. */
    private String rejectedBy = "";

    /** The outside Redis, and how to get in. */
    public record Source(Assignment.Upstream upstream, Login login, String authorities) {
        private boolean sameWayAs(Source other) {
            return upstream.address().equals(other.upstream.address())
                    && upstream.tls() == other.upstream.tls()
                    && login.equals(other.login)
                    && authorities.equals(other.authorities);
        }
    }

    /** Where the local copy stands: the replication ids that its history is known by, and how far it has got. */
    public record Position(Set<String> ids, long offset) {}

    /** What one turn found. A problem holds the cut-over. */
    public sealed interface Outcome {
        @Nullable
        String problem();

        /** Redis is linked to the outside one, which is at that offset. */
        record Following(long offset, @Nullable String problem) implements Outcome {}

        /** The history of the group's copy has ended outside, so no copy of it is newer. */
        record Parted(String problem) implements Outcome {}

        /** Redis gets no writes, or none that are known of. With no problem, it is on its way to them. */
        record Unlinked(@Nullable String problem) implements Outcome {}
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

    /** Takes the next step. {@code own} was taken on this turn. */
    public Outcome follow(Source source, Info own, Position position) throws IOException {
        if (session == null || !session.source.sameWayAs(source) || !session.ownRunId.equals(own.runId())) {
            close();
            session = new Session(source, own.runId());
        }
        return session.follow(source.upstream(), own, position);
    }

    /**
     * Keeps any member of a group that imports from continuing with the RDB file that it has loaded, since the file
     * does not say whether a write was rejected. Says whether that changed its replication id.
     */
    public static boolean forgoFile(RedisCommands local, Info own, Info master) throws IOException {
        boolean wouldContinue = !own.whole() && !own.loading() && master.canContinue(own.replicationId(), own.offset());
        if (wouldContinue) {
            local.forgetHistory(PodContract.NOWHERE);
        }
        return wouldContinue;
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

    /** One local process, and one way to the outside Redis. */
    private final class Session {
        private final Source source;
        private final String ownRunId;
        private final int databases;
        private final Route tunnel;
        private final RedisCommands outside;
        private @Nullable String failure;
        private Deadline retry = clock.in(Duration.ZERO);
        private boolean mayReplicate;
        private boolean hasLogin;
        private boolean copyUnderWay;
        private boolean copyFailed;

        /** The outside process that Redis was last linked to. Null once the outside Redis was seen to have less. */
        private @Nullable String followed;

        Session(Source source, String ownRunId) throws IOException {
            this.source = source;
            this.ownRunId = ownRunId;
            databases = local.setting("databases").map(Integer::parseInt).orElse(DEFAULT_DATABASES);
            tunnel = routes.open(source.upstream(), source.authorities());
            outside = connector.commands(tunnel.entrance(), source::login, TIMEOUT);
        }

        Outcome follow(Assignment.Upstream upstream, Info own, Position position) throws IOException {
            boolean linked = own.linkedTo(tunnel.entrance());
            watchAttempt(own, linked);
            ImportChecks checks = new ImportChecks(upstream.address(), own, databases);
            if (checks.rejectedWrites() || rejectedBy.equals(ownRunId)) {
                rejectedBy = ownRunId;
                detach(own);
                return new Outcome.Unlinked(checks.rejection(ask()));
            }
            Info theirs = ask().orElse(null);
            if (theirs == null) {
                if (own.isMaster() || (hasLogin && own.hasKeys())) {
                    detach(own);
                }
                return new Outcome.Unlinked(checks.unreachable(String.valueOf(failure)));
            }
            if (linked && own.replicationId().equals(theirs.replicationId())) {
                followed = theirs.runId();
                return new Outcome.Following(
                        theirs.offset(),
                        checks.whileFollowing(theirs, upstream.cuttingOver()).orElse(null));
            }
            return link(checks, own, theirs, position);
        }

        private void watchAttempt(Info own, boolean linked) throws IOException {
            // Redis 8 logs in a second time for the snapshot, when the sync counts as begun already.
            if (hasLogin && (linked || own.loading() || own.number("master_sync_read_bytes") > 0)) {
                withdrawLogin();
            }
            boolean copying = own.syncing() || own.loading();
            copyFailed = !linked && (copyFailed || (copyUnderWay && !copying));
            copyUnderWay = copying;
        }

        private Outcome link(ImportChecks checks, Info own, Info theirs, Position position) throws IOException {
            Optional<Outcome> refusal = refusal(checks, theirs, position);
            if (refusal.isPresent()) {
                detach(own);
                return refusal.get();
            }
            if (!copyUnderWay && !hasLogin) {
                connect(own, theirs);
            }
            return new Outcome.Unlinked(
                    copyFailed
                            ? "Redis did not load the snapshot of "
                                    + source.upstream().address() + ", and tries again. " + StandInMaster.WHY_LOADS_FAIL
                            : null);
        }

        private Optional<Outcome> refusal(ImportChecks checks, Info theirs, Position position) {
            Optional<String> wait = checks.notYet(theirs, position);
            if (wait.isPresent()) {
                return wait.map(Outcome.Unlinked::new);
            }
            Optional<String> loss = checks.lossByCopy(theirs, position, followed);
            if (loss.isPresent()) {
                // However many keys it gains from now on, they are not the ones that it has lost.
                followed = null;
                return loss.map(Outcome.Parted::new);
            }
            return checks.beforeCopy(theirs, position).map(Outcome.Unlinked::new);
        }

        private void connect(Info own, Info theirs) throws IOException {
            forgoFile(local, own, theirs);
            // Naming the same master again does nothing.
            local.replicaOf(PodContract.NOWHERE);
            hasLogin = true;
            SettingsWriter.replicate(local, tunnel.entrance(), source.login());
        }

        private void detach(Info own) throws IOException {
            if (!own.loading() && (hasLogin || !own.masterAddress().equals(PodContract.NOWHERE))) {
                local.replicaOf(PodContract.NOWHERE);
                withdrawLogin();
                copyUnderWay = false;
            }
        }

        private void withdrawLogin() throws IOException {
            SettingsWriter.setMasterLogin(local, Login.NO_RECONNECT);
            hasLogin = false;
        }

        /** Empty if it does not answer, with the cause in {@link #failure}. */
        private Optional<Info> ask() {
            if (failure != null && !retry.passed()) {
                return Optional.empty();
            }
            try {
                if (!mayReplicate) {
                    // A server that forbids replication says so here; Redis would only write it to its log.
                    outside.command("REPLCONF", "capa", "eof");
                    mayReplicate = true;
                }
                // Before Redis 7, INFO takes no list of sections.
                Info theirs = Info.parse(outside.text("INFO"));
                failure = null;
                return Optional.of(theirs);
            } catch (IOException | RuntimeException e) {
                failure = e instanceof RedisErrorException refusal
                        ? refusal.reply()
                        : tunnel.failure()
                                .orElse("it does not answer as a Redis"
                                        + (source.upstream().tls() ? "" : " without TLS"));
                retry = clock.in(RETRY);
                return Optional.empty();
            }
        }
    }
}
