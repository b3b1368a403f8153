package io.redisclusterplus.sync.fence;

import static io.redisclusterplus.sync.fence.WriteLease.words;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RawConnection;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.SharedTimings;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The votes that one voter casts for one master, on a thread of their own.
 *
 * <p>It must never say "run out" of a master that can still write. So it withdraws a vote only after a later one is
 * confirmed, counts an unconfirmed vote as if it had arrived as late as it may, and leaves the last vote in place when
 * it ends.
 *
 * <p>A vote is withdrawn by closing its connection. At {@code maxclients} an application would take that place, so a
 * vote is then cast under a user of its own. To withdraw it, that user loses its rights and the read is ended: Redis
 * refuses the fence, and the connection can vote again. That is not the usual way because each refusal is logged.
 */
final class VoteSeries {
    private static final Logger LOG = LoggerFactory.getLogger(VoteSeries.class);

    private static final Duration IDLE_AFTER = Duration.ofSeconds(5);

    /** What a master sends its replicas every ten seconds. */
    private static final int PING_BYTES = 14;

    private static final Duration RETRY = Duration.ofMillis(100);

    /** A new master takes no writes until it has every vote, so the first is tried often. */
    private static final Duration EAGER_RETRY = Duration.ofMillis(5);

    private static final Duration EAGER_FOR = Duration.ofSeconds(1);
    private static final int MOST_IN_PLACE = 8;

    private final MonotonicClock clock;
    private final Accounts accounts;
    private final Voter.Memory memory;
    private final Assignment.Master master;
    private final String user;
    private final VoterConnections connections;
    private final Deque<Cast> inPlace = new ConcurrentLinkedDeque<>();

    /** Until when a vote on each connection may pass for fresh. A withdrawal can be lost on its way. */
    private final Map<Long, Deadline> freshUntil = new HashMap<>();

    private volatile FailoverTimeout timeout = FailoverTimeout.DEFAULT;
    private Duration lastRenewal = Duration.ZERO;
    private Duration pause = SidecarTimings.VOTE_EVERY;
    private Deadline expiry;
    private Deadline late;
    private Deadline notBefore;
    private Deadline idleFrom;
    private long offset;
    private boolean everCast;
    private boolean confirmed;
    private boolean ended;
    private boolean clientsClosed;

    /** One vote. {@code ownUser} is null unless its connection is to be kept; it has that many answers to come. */
    private record Cast(
            VoterConnections.Standing connection, @Nullable String ownUser, int answersToCome) {}

    VoteSeries(
            MonotonicClock clock,
            RedisConnector connector,
            Accounts accounts,
            Voter.Memory memory,
            Assignment.Master master,
            String user) {
        this.clock = clock;
        this.accounts = accounts;
        this.memory = memory;
        this.master = master;
        this.user = user;
        connections = new VoterConnections(connector, master.address(), () -> accounts.loginOf(user));
        expiry = clock.in(Duration.ZERO);
        late = expiry;
        notBefore = expiry;
        idleFrom = clock.in(IDLE_AFTER);
    }

    boolean isFor(Assignment.Master assigned) {
        return master.runId().equals(assigned.runId());
    }

    String user() {
        return user;
    }

    void timeout(FailoverTimeout next) {
        timeout = next;
    }

    /** The last vote of an earlier series is still in place, and this one cannot withdraw it. */
    synchronized void comeAfter(VoteSeries earlier) {
        notBefore = earlier.lastPossibleEnd().orLater(notBefore);
    }

    synchronized boolean everCast() {
        return everCast;
    }

    synchronized MemberReport.Vote vote() {
        return new MemberReport.Vote(user, state());
    }

    private synchronized Deadline lastPossibleEnd() {
        return expiry.orLater(notBefore);
    }

    private MemberReport.Vote.State state() {
        if (!confirmed) {
            return MemberReport.Vote.State.UNKNOWN;
        }
        if (lastPossibleEnd().passed()) {
            return MemberReport.Vote.State.LAPSED;
        }
        return late.passed() ? MemberReport.Vote.State.LATE : MemberReport.Vote.State.RENEWING;
    }

    /** Once this returns, no vote is cast. */
    synchronized void end() {
        ended = true;
    }

    private synchronized boolean hasEnded() {
        return ended;
    }

    /** Renews until the series is ended, or its thread is interrupted. */
    void run() {
        Deadline eager = clock.in(EAGER_FOR);
        try {
            while (!hasEnded()) {
                FailoverTimeout now = timeout;
                if (tryToRenew(now)) {
                    awaitNextRenewal(now);
                } else {
                    clock.sleep(everCast() || eager.passed() ? RETRY : EAGER_RETRY);
                }
            }
        } catch (InterruptedIOException e) {
            LOG.debug("Stopped");
        }
        connections.closeSpares();
    }

    /** Waits by the timeout that the last vote was cast with. A change of the timeout ends the wait. */
    private void awaitNextRenewal(FailoverTimeout cast) throws InterruptedIOException {
        for (int step = 0; step < cast.seconds() && cast.equals(timeout) && !hasEnded(); step++) {
            clock.sleep(pause);
        }
    }

    private boolean tryToRenew(FailoverTimeout now) {
        try {
            long began = clock.nanoTime();
            renew(now);
            lastRenewal = Duration.ofNanos(clock.nanoTime() - began);
            return true;
        } catch (IOException | RuntimeException e) {
            LOG.debug("Could not renew the master's write lease: {}", e.getMessage());
            return false;
        }
    }

    private void renew(FailoverTimeout now) throws IOException {
        if (inPlace.size() >= MOST_IN_PLACE
                && !inPlace.removeIf(
                        vote -> VoterConnections.isClosed(vote.connection().raw()))) {
            throw new IOException("too many votes are unconfirmed");
        }
        VoterConnections.Standing connection = connections.take(now);
        long askedAt = clock.nanoTime();
        Info info = lookAtMaster(connection);
        LeaseTimes times = LeaseTimes.of(now, info, Duration.ofNanos(clock.nanoTime() - askedAt), lastRenewal);
        pause = pauseAfter(info, times, now);
        String ownUser = connections.scarce() ? WriteLease.userForOneVote(user, askedAt) : null;
        List<String[]> opening = opening(ownUser, info, times);
        List<String[]> rest = rest(connection, ownUser, info, times);
        cast(connection, times, Stream.concat(opening.stream(), rest.stream()).toList());
        connection.raw().answers("a vote", opening.size());
        confirm(times, now.scale(pause.minus(SidecarTimings.VOTE_EVERY)));
        inPlace.removeLast();
        List<Cast> earlier = List.copyOf(inPlace);
        inPlace.add(new Cast(connection, ownUser, rest.size()));
        for (Cast vote : earlier) {
            withdraw(vote);
        }
        connections.replenish(now);
    }

    /** The pause before the next vote, at a failover timeout of one second. It is longer while the master is idle. */
    private Duration pauseAfter(Info master, LeaseTimes times, FailoverTimeout now) {
        if (master.offset() - offset > PING_BYTES || times.allowForSlowness(now)) {
            idleFrom = clock.in(IDLE_AFTER);
        }
        offset = master.offset();
        return idleFrom.passed() ? SharedTimings.IDLE_VOTE_EVERY : SidecarTimings.VOTE_EVERY;
    }

    private Info lookAtMaster(VoterConnections.Standing connection) throws IOException {
        try {
            Info info = Info.parse(connection.raw().ask("INFO", "server", "stats", "replication"));
            if (info.runId().equals(master.runId()) && info.isMaster()) {
                return info;
            }
        } catch (RedisErrorException e) {
            connections.putBack(connection);
            throw e;
        } catch (IOException e) {
            connection.raw().close();
            throw e;
        }
        connections.putBack(connection);
        throw new IOException("it is not the assigned master");
    }

    /** The commands that are answered at once. */
    private List<String[]> opening(@Nullable String ownUser, Info info, LeaseTimes times) {
        if (ownUser == null) {
            return List.<String[]>of(WriteLease.name(info, times));
        }
        String password = accounts.loginOf(user).password();
        return List.of(
                WriteLease.voter(ownUser, password).command(),
                words("AUTH", ownUser, password),
                WriteLease.name(info, times));
    }

    /** The blocking read, and what follows it. */
    private List<String[]> rest(
            VoterConnections.Standing connection, @Nullable String ownUser, Info info, LeaseTimes times) {
        List<String[]> commands = new ArrayList<>();
        commands.add(WriteLease.block(times.term()));
        long id = connection.id();
        List<String[]> fence = WriteLease.fence(accounts.sidecarUser().name(), outlasted(id, times));
        if (ownUser == null) {
            commands.addAll(WriteLease.closeClientsIfFrozenAndCutOff(fence, id, info, times));
        } else {
            commands.addAll(fence);
            commands.add(words("AUTH", user, accounts.loginOf(user).password()));
        }
        return commands;
    }

    /** The connections of earlier votes that could still pass for fresh when this one ends. There are such only
     * just after the lease's times have become much shorter. */
    private List<Long> outlasted(long connection, LeaseTimes times) {
        freshUntil.values().removeIf(Deadline::passed);
        freshUntil.put(connection, clock.in(times.delay()));
        long earliestEnd = clock.in(times.term()).nanoTime();
        return freshUntil.entrySet().stream()
                .filter(vote -> vote.getValue().nanoTime() - earliestEnd > 0)
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
    }

    private synchronized void cast(VoterConnections.Standing connection, LeaseTimes times, List<String[]> commands)
            throws IOException {
        try {
            if (ended) {
                throw new IOException("no longer a voter");
            }
            memory.votingAs(user);
        } catch (IOException e) {
            connections.putBack(connection);
            throw e;
        }
        everCast = true;
        // Until this vote is confirmed, an earlier one with a longer term may be the one in place.
        expiry = expiry.orLater(clock.in(times.delay().plus(times.term()).plus(times.margin())));
        inPlace.add(new Cast(connection, null, 0));
        connection.raw().send(commands);
    }

    /** Redis has read the new vote by now, and that vote's fence ends every earlier vote too. */
    private synchronized void confirm(LeaseTimes times, Duration longerPause) {
        confirmed = true;
        late = clock.in(times.late().plus(longerPause));
        expiry = clock.in(times.term().plus(times.margin()));
    }

    private void withdraw(Cast vote) throws IOException {
        String ownUser = vote.ownUser();
        RawConnection control = connections.control().orElse(null);
        inPlace.remove(vote);
        if (ownUser == null || control == null) {
            vote.connection().raw().close();
            return;
        }
        try {
            tell(
                    control,
                    words("ACL", "SETUSER", ownUser, "-@all"),
                    words("CLIENT", "UNBLOCK", vote.connection().id()));
            skipAnswers(vote);
        } catch (IOException e) {
            vote.connection().raw().close();
            throw e;
        }
        connections.putBack(vote.connection());
        tell(control, words("ACL", "DELUSER", ownUser));
    }

    private void tell(RawConnection control, String[]... commands) throws IOException {
        synchronized (this) {
            control.send(List.of(commands));
        }
        // To give up would put its answers out of step, and to close it would leave no way to close the clients.
        while (!control.answersWithin(SidecarTimings.VOTE_EVERY)) {
            if (hasEnded()) {
                throw new IOException("no longer a voter");
            }
        }
        control.answers("a vote's withdrawal", commands.length);
    }

    private static void skipAnswers(Cast vote) throws IOException {
        try {
            vote.connection().raw().answers("a vote", vote.answersToCome());
        } catch (RedisErrorException e) {
            LOG.trace("The fence was refused, as it should be");
        }
    }

    /**
     * For a master that has a successor. One that stepped down has closed this voter's connections, and gets nothing. A
     * frozen one finds this in its socket, and reads it before it answers any write that is waiting there.
     */
    synchronized void closeMastersClients() {
        RawConnection control = connections.control().orElse(null);
        if (control != null && !clientsClosed) {
            clientsClosed = true;
            try {
                control.send(WriteLease.closeClients());
            } catch (IOException e) {
                LOG.debug("The former master has dropped this voter: {}", e.getMessage());
            }
        }
    }

    /** Withdraws every vote. */
    void close() {
        inPlace.forEach(vote -> vote.connection().raw().close());
        connections.control().ifPresent(RawConnection::close);
    }
}
