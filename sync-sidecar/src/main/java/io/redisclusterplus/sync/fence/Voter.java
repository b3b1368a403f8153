package io.redisclusterplus.sync.fence;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RawConnection;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Queue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Renews the master's {@link WriteLease} while this member is assigned a vote, and knows when that permit has run out.
 *
 * <p>It must never say "run out" of a master that can still write. So it closes a vote only after a later one is known
 * to be in place, counts a vote whose arrival is unknown as if it had arrived as late as it may, and leaves the last
 * vote open when it stops.
 */
public final class Voter implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Voter.class);
    private static final Duration RENEW_EVERY = Duration.ofMillis(300);
    private static final Duration TIMEOUT = Duration.ofMillis(700);
    private static final Duration LATE = Duration.ofSeconds(1);

    /** A new master takes no writes until it has every vote, so the first is tried often. */
    private static final Duration EAGER_RETRY = Duration.ofMillis(5);

    private static final int MAX_RETIRED = 8;

    private final Function<String, Login> logins;
    private final Memory memory;
    private final MonotonicClock clock;
    private final RedisConnector connector;
    private final Runnable onNewWork;
    private final Queue<VoteSeries> retired = new ArrayDeque<>();
    private @Nullable VoteSeries series;
    private @Nullable VoteSeries last;
    private FailoverTimeout timeout = FailoverTimeout.DEFAULT;

    /** Outlasts the sidecar: "never voted" must stay true. */
    public interface Memory {
        String lastVote();

        void votingAs(String user) throws IOException;
    }

    /** {@code onNewWork} asks for the next {@link #turn} to come at once. */
    public Voter(
            MonotonicClock clock,
            RedisConnector connector,
            Function<String, Login> logins,
            Memory memory,
            Runnable onNewWork) {
        this.clock = clock;
        this.connector = connector;
        this.onNewWork = onNewWork;
        this.logins = logins;
        this.memory = memory;
    }

    /** Once this returns, no vote is sent that the assignment does not call for. */
    public synchronized void assign(Assignment assignment) {
        Assignment.Master master = assignment.master();
        String user = assignment.vote();
        if (!timeout.equals(assignment.tuning().timeout())) {
            timeout = assignment.tuning().timeout();
            onNewWork.run();
        }
        if (master == null || user == null) {
            series = null;
        } else if (series == null || !series.user.equals(user)) {
            series = new VoteSeries(master, user);
            onNewWork.run();
        }
    }

    public synchronized MemberReport.Vote vote() {
        VoteSeries about = series != null ? series : last;
        if (about == null) {
            return new MemberReport.Vote(memory.lastVote(), MemberReport.Vote.State.UNKNOWN);
        }
        return new MemberReport.Vote(about.user, about.state());
    }

    /** Renews the vote, if it has one, and returns how long to wait before the next turn. From one thread. */
    public Duration turn() {
        VoteSeries current;
        FailoverTimeout now;
        synchronized (this) {
            current = series;
            now = timeout;
        }
        Duration pause = current == null ? RENEW_EVERY.dividedBy(3) : now.scale(renew(current, now));
        synchronized (this) {
            if (last != null && last != series) {
                last.abandon();
            }
            return series != current ? Duration.ZERO : pause;
        }
    }

    /** Returns how long to wait before the next. */
    private Duration renew(VoteSeries current, FailoverTimeout now) {
        try {
            current.renew(now);
            return RENEW_EVERY;
        } catch (IOException | RuntimeException e) {
            LOG.debug("Could not renew the master's permit: {}", e.getMessage());
            return current.confirmed || current.late.passed() ? RENEW_EVERY.dividedBy(3) : EAGER_RETRY;
        }
    }

    /** Withdraws every vote. No turn may be under way. */
    @Override
    public void close() {
        retired.forEach(VoteSeries::withdraw);
        if (last != null) {
            last.withdraw();
        }
    }

    /** The votes cast for one master under one user. */
    private final class VoteSeries {
        private static final int MAX_UNCONFIRMED = 8;

        private final Assignment.Master master;
        private final String user;
        private final Deque<RawConnection> open = new ArrayDeque<>();
        private @Nullable RawConnection spare;
        private Deadline expiry = clock.in(Duration.ZERO);
        private Deadline late = clock.in(timeout.scale(LATE));
        private boolean confirmed;

        VoteSeries(Assignment.Master master, String user) {
            this.master = master;
            this.user = user;
        }

        MemberReport.Vote.State state() {
            if (!confirmed) {
                return MemberReport.Vote.State.UNKNOWN;
            }
            if (expiry.passed()) {
                return MemberReport.Vote.State.LAPSED;
            }
            return late.passed() ? MemberReport.Vote.State.LATE : MemberReport.Vote.State.RENEWING;
        }

        void renew(FailoverTimeout now) throws IOException {
            RawConnection connection = logIn(now);

            try {
                Info info = Info.parse(connection.askBulk("INFO", "server", "cpu", "replication"));
                if (!info.runId().equals(master.runId()) || !info.isMaster()) {
                    throw new IOException("it is not the assigned master");
                }
                cast(connection, info, now);
            } catch (IOException | RuntimeException e) {
                if (!open.contains(connection)) {
                    connection.close();
                }
                throw e;
            }
            connection.answer("CLIENT");
            synchronized (Voter.this) {
                confirmed = true;
                late = clock.in(now.scale(LATE));
                // Its fence closes every earlier vote too, however long that was for.
                expiry = clock.in(now.scale(WriteLease.TERM.plus(WriteLease.MARGIN)));
                while (open.size() > 1) {
                    open.removeFirst().close();
                }
            }
            keepSpare(now);
        }

        private void cast(RawConnection connection, Info info, FailoverTimeout now) throws IOException {
            synchronized (Voter.this) {
                if (series != this) {
                    throw new IOException("no longer a voter");
                }
                memory.votingAs(user);
                if (last != null && last != this) {
                    last.retire();
                    retired.add(last);
                    if (retired.size() > MAX_RETIRED) {
                        retired.remove().withdraw();
                    }
                }
                last = this;
                // Until this vote is confirmed, an earlier one with a longer timeout may be the one in place.
                expiry = expiry.orLater(clock.in(
                        now.scale(WriteLease.MAX_DELAY.plus(WriteLease.TERM).plus(WriteLease.MARGIN))));
                if (open.size() == MAX_UNCONFIRMED) {
                    // Long since timed out at the master, or too old to count there.
                    Iterator<RawConnection> oldest = open.iterator();
                    oldest.next();
                    oldest.next().close();
                    oldest.remove();
                }
                open.add(connection);
                connection.send(WriteLease.vote(info, now));
            }
        }

        private RawConnection logIn(FailoverTimeout now) throws IOException {
            Login login = logins.apply(user);
            RawConnection connection = connector.open("the master", master.address(), login, now.scale(TIMEOUT));
            try {
                connection.ask("AUTH", user, login.password());
                return connection;
            } catch (IOException e) {
                connection.close();
                throw e;
            }
        }

        private void keepSpare(FailoverTimeout now) throws IOException {
            if (spare != null) {
                try {
                    spare.checkOpen();
                    return;
                } catch (IOException e) {
                    spare.close();
                    spare = null;
                }
            }
            spare = logIn(now);
        }

        /**
         * Once the permit has run out, sends the fence outright as well. A frozen master then finds it waiting, even if
         * this process has ended meanwhile and so withdrawn its vote.
         */
        void abandon() {
            if (spare != null && state() == MemberReport.Vote.State.LAPSED) {
                retire();
            }
        }

        void retire() {
            if (spare != null) {
                try {
                    spare.send(WriteLease.fence());
                } catch (IOException e) {
                    // The master has closed it, so it is awake and has dropped this voter.
                }
                open.add(spare);
                spare = null;
            }
        }

        void withdraw() {
            open.forEach(RawConnection::close);
            if (spare != null) {
                spare.close();
            }
        }
    }
}
