package io.redisclusterplus.sync.fence;

import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Renews the master's {@link WriteLease} while this member is assigned a vote, and knows when that has run out. */
public final class Voter implements AutoCloseable {
    /** A frozen master must still find its last vote in place, however many masters have come since. */
    private static final int MOST_KEPT = 8;

    private final MonotonicClock clock;
    private final RedisConnector connector;
    private final Threads threads;
    private final Accounts accounts;
    private final Memory memory;
    private final Deque<Started> kept = new ArrayDeque<>();
    private @Nullable VoteSeries current;
    private long epoch;

    private record Started(VoteSeries series, Threads.Running thread) {}

    /** Outlasts the sidecar: "never voted" must stay true. */
    public interface Memory {
        String lastVote();

        void votingAs(String user) throws IOException;
    }

    public Voter(MonotonicClock clock, RedisConnector connector, Threads threads, Accounts accounts, Memory memory) {
        this.clock = clock;
        this.connector = connector;
        this.threads = threads;
        this.accounts = accounts;
        this.memory = memory;
    }

    /** Once this returns, no vote is sent that the assignment does not call for. */
    public synchronized void assign(Assignment assignment) {
        Assignment.Master master = assignment.master();
        String user = assignment.vote();
        if (current != null
                && (master == null || !current.isFor(master) || !current.user().equals(user))) {
            current.end();
            current = null;
        }
        epoch = assignment.epoch();
        if (master == null) {
            return;
        }
        kept.stream()
                .map(Started::series)
                .filter(series -> !series.isFor(master))
                .forEach(VoteSeries::closeMastersClients);
        if (current != null) {
            current.timeout(assignment.tuning().timeout());
        } else if (user != null) {
            current = start(master, user, assignment.tuning().timeout());
        }
    }

    private VoteSeries start(Assignment.Master master, String user, FailoverTimeout timeout) {
        kept.removeIf(earlier -> !earlier.series().everCast());
        if (kept.size() == MOST_KEPT) {
            kept.remove().series().close();
        }
        VoteSeries series = new VoteSeries(clock, connector, accounts, memory, master, user);
        series.timeout(timeout);
        kept.stream()
                .map(Started::series)
                .filter(earlier -> earlier.user().equals(user))
                .forEach(series::comeAfter);
        kept.add(new Started(series, threads.start("voter", series::run)));
        return series;
    }

    /** The epoch of the latest assignment. Take it before the {@link #vote}, which is then of that epoch or later. */
    public synchronized long epoch() {
        return epoch;
    }

    public synchronized MemberReport.Vote vote() {
        return kept.reversed().stream()
                .map(Started::series)
                .filter(series -> series.equals(current) || series.everCast())
                .findFirst()
                .map(VoteSeries::vote)
                .orElseGet(() -> new MemberReport.Vote(memory.lastVote(), MemberReport.Vote.State.UNKNOWN));
    }

    /** Withdraws every vote. */
    @Override
    public synchronized void close() {
        for (Started each : kept) {
            each.series().end();
            each.thread().interrupt();
            each.thread().join();
            each.series().close();
        }
        kept.clear();
    }
}
