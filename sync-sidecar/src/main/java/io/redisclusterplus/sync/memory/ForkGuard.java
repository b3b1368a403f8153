package io.redisclusterplus.sync.memory;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.task.LoopThread;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a fork of Redis from getting the container killed. While a fork lives, each page that Redis changes is copied,
 * so under enough writes a snapshot doubles its memory. How much a write copies cannot be known beforehand, so:
 *
 * <ol>
 *   <li>A fill's fork is admitted unless the writes could reach the limit before it could be stopped.
 *   <li>Every fork, also that of a save or a backup, is watched, and ended just before the limit.
 *   <li>After that no fill's fork is admitted for a while, unless the limit has risen or the writes have slowed.
 * </ol>
 */
public final class ForkGuard implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ForkGuard.class);
    /** At least: a page of the key's table and one of its value. */
    private static final long COPIED_PER_WRITE = 8 << 10;

    private static final Duration TIME_TO_STOP = Duration.ofMillis(200);

    private static final Duration WATCHFUL = Duration.ofMillis(15);
    private static final Duration WATCHFUL_FOR = Duration.ofSeconds(3);
    private static final Duration CALM = Duration.ofSeconds(2);
    private static final Duration WITHOUT_WRITES = Duration.ofSeconds(10);
    private static final Duration REMEMBER_STOP = Duration.ofSeconds(30);
    /** A watch that has died is back within a second. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(3);
    /** For page tables and sockets. */
    private static final long LEAST_RESERVE = 4 << 20;

    /** A turn later, so much of a rate of writes still counts. A short lull is no time for a fork. */
    private static final double FADING = 0.9;

    /** A copy of every page, the buffer of the joiners, a backlog that grows with the limit, and the reserve. */
    private static final double SAFE_MULTIPLE = 2.5;

    private static final long ROUND_TO = 32 << 20;

    private final Container container;
    private final long limitAtStart;
    private final LoopThread thread = new LoopThread("forks");
    private volatile Deadline watchUntil = Deadline.in(Duration.ZERO);
    private volatile @Nullable Seen seen;
    private volatile @Nullable Stop stop;
    private volatile @Nullable Long silentSince;
    private volatile boolean unwatched;
    private volatile Activity activity = new Activity(System.nanoTime(), 0, 0, 0);

    private record Seen(Container.Usage usage, long at) {}

    private record Activity(long at, long writes, double writesPerSecond, long residentBytes) {}

    private record Stop(Deadline forgotten, long limit, double writesPerSecond) {}

    /** {@code limitAtStart} stands in while the container cannot be seen, and is 0 if it has no limit. */
    public ForkGuard(Container container, long limitAtStart) {
        this.container = container;
        this.limitAtStart = limitAtStart;
        thread.start(this::watch);
    }

    /** The container's, or 0 if it has none. */
    public long limit() {
        return usage().limit();
    }

    private Container.Usage usage() {
        Seen last = seen;
        if (last != null && !unwatched) {
            return last.usage();
        }
        return new Container.Usage(last == null ? limitAtStart : last.usage().limit(), activity.residentBytes());
    }

    /** For each turn of the member's loop. */
    public void observe(Info redis) {
        Activity before = activity;
        long now = System.nanoTime();
        long writes = redis.number("rdb_changes_since_last_save")
                + redis.number("evicted_keys")
                + redis.number("expired_keys");
        if (now - before.at() >= TIME_TO_STOP.toNanos() / 2 || before.residentBytes() == 0) {
            double rate =
                    before.residentBytes() == 0 ? 0 : Math.max(0, writes - before.writes()) * 1e9 / (now - before.at());
            activity = new Activity(
                    now,
                    writes,
                    Math.floor(Math.max(rate, before.writesPerSecond() * FADING)),
                    redis.number("used_memory_rss"));
            if (before.writesPerSecond() == 0 && activity.writesPerSecond() > 0) {
                thread.wake();
            }
        }
        if (redis.forking()
                || (activity.writesPerSecond() > 0 && mayReachLimitWithin(SidecarTimings.TIME_TO_NOTICE_FORK))) {
            beWatchful();
        }
    }

    /** Call it just before a fork. It fails if there is no room for one. */
    public void admit() throws IOException {
        look();
        long needed = limitForFork();
        if (needed > 0) {
            throw new IOException("the source has no room for a snapshot: " + advice(needed));
        }
        beWatchful();
    }

    /** 0 if a fork would be admitted now. */
    public long limitForFork() {
        Stop last = stop;
        boolean justStopped = last != null
                && !last.forgotten().passed()
                && limit() <= last.limit()
                && activity.writesPerSecond() > last.writesPerSecond() / 2;
        return justStopped || mayReachLimitWithin(TIME_TO_STOP) ? safeLimit() : 0;
    }

    /** Whether a fork would reach the limit if every page were copied. */
    public boolean mayReachLimit() {
        return reachesLimit(usage(), Double.MAX_VALUE);
    }

    /** Why no fork would be ended in time, while that is so. */
    public Optional<String> watchProblem() {
        return unwatched
                ? Optional.of("the script in Redis's container does not answer, so no fork is ended before the memory"
                        + " runs out. If this lasts, delete the pod")
                : Optional.empty();
    }

    /** Why a fork was lately ended, if one was. */
    public Optional<String> problem() {
        return Optional.ofNullable(stop)
                .filter(last -> !last.forgotten().passed() && limit() <= last.limit())
                .map(last -> "its fork was ended just before the memory ran out; " + advice(safeLimit()));
    }

    private String advice(long needed) {
        return "under the present writes it needs a memory limit of up to " + Text.size(needed) + ", and has "
                + Text.size(limit());
    }

    private long safeLimit() {
        long safe = (long) (SAFE_MULTIPLE * Math.min(usage().used(), activity.residentBytes()));
        return Math.ceilDiv(Math.max(safe, limit() + 1), ROUND_TO) * ROUND_TO;
    }

    private boolean mayReachLimitWithin(Duration time) {
        return reachesLimit(usage(), activity.writesPerSecond() * COPIED_PER_WRITE * time.toMillis() / 1000);
    }

    /** No page is copied twice, so a fork doubles what Redis has at most. */
    private boolean reachesLimit(Container.Usage usage, double copiedBytes) {
        double moreBytes = Math.min(
                copiedBytes, (double) Math.clamp(2 * activity.residentBytes() - usage.used(), 0, usage.used()));
        return usage.limit() > 0
                && usage.used() + moreBytes + Math.max(LEAST_RESERVE, usage.limit() / 32) > usage.limit();
    }

    private void beWatchful() {
        boolean calm = watchUntil.passed();
        watchUntil = Deadline.in(WATCHFUL_FOR);
        if (calm) {
            thread.wake();
        }
    }

    private Optional<Seen> look() throws IOException {
        Optional<Seen> now = container.look().map(usage -> new Seen(usage, System.nanoTime()));
        now.ifPresent(fresh -> seen = fresh);
        Long since = container.silent() ? requireNonNullElse(silentSince, System.nanoTime()) : null;
        silentSince = since;
        // The watch also ends with its container, so its silence counts only for as long as Redis has answered.
        unwatched = since != null && activity.at() - since > LONGEST_SILENCE.toNanos();
        return now;
    }

    private Duration watch() {
        Seen before = seen;
        try {
            Seen now = look().orElse(null);
            if (before != null && now != null && !watchUntil.passed()) {
                stopIfNearLimit(before, now);
            }
        } catch (IOException e) {
            LOG.debug("The container cannot be seen: {}", Text.reason(e));
        }
        if (!watchUntil.passed()) {
            return WATCHFUL;
        }
        return activity.writesPerSecond() > 0 || silentSince != null ? CALM : WITHOUT_WRITES;
    }

    private void stopIfNearLimit(Seen before, Seen now) throws IOException {
        // The kernel counts pages in batches, so over too short a time any step would look steep.
        double growth = (double) Math.max(0, now.usage().used() - before.usage().used())
                / Math.max(now.at() - before.at(), 2 * WATCHFUL.toNanos());
        if (reachesLimit(now.usage(), growth * TIME_TO_STOP.toNanos()) && container.stopForks()) {
            boolean news = problem().isEmpty();
            stop = new Stop(Deadline.in(REMEMBER_STOP), now.usage().limit(), activity.writesPerSecond());
            if (news) {
                LOG.warn(
                        "Ended a fork of Redis at {} of {}",
                        Text.size(now.usage().used()),
                        Text.size(now.usage().limit()));
            }
        }
    }

    @Override
    public void close() {
        thread.close();
    }
}
