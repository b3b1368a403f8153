package io.redisclusterplus.operator.observe;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.Inquiry;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.OperatorKey;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A standing conversation with one sidecar, on a thread of its own, so that a member that hangs delays nothing. It asks
 * five times a second, and delivers an assignment as soon as there is one.
 */
public final class MemberChannel implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MemberChannel.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    private static final Duration CALM = Duration.ofMillis(200);

    /** While writes are held, every step waits for the next report. */
    private static final Duration URGENT = Duration.ofMillis(10);

    private static final Duration URGENT_FOR = Duration.ofSeconds(4);

    /** An operator that has just started is slow to open a link, and that is no silence of the member's. */
    private static final Duration TIME_TO_OPEN = Duration.ofSeconds(2);

    private final String podUid;
    private final Address address;
    private final Supplier<Keys> keys;
    private final Runnable onNews;
    private final AtomicReference<@Nullable Assignment> outbox = new AtomicReference<>();
    private final Semaphore wake = new Semaphore(0);
    private final Thread thread;
    private volatile Heard heard = new Heard(null, System.nanoTime() + TIME_TO_OPEN.toNanos());
    private volatile long urgentUntil = System.nanoTime();
    private volatile FailoverTimeout timeout;
    private volatile @Nullable String error;
    private @Nullable Assignment offered;

    /**
     * The last answer.
     *
     * @param at when it was asked for, or when the first is due, on the monotonic clock
     */
    public record Heard(@Nullable MemberReport report, long at) {
        public Duration silence(long now) {
            return Duration.ofNanos(Math.max(0, now - at));
        }
    }

    /** What the operator opens a link with. */
    public record Keys(GroupIdentity group, OperatorKey own, boolean tls) {}

    public MemberChannel(
            String podUid, Address address, Supplier<Keys> keys, FailoverTimeout timeout, Runnable onNews) {
        this.timeout = timeout;
        this.podUid = podUid;
        this.address = address;
        this.keys = keys;
        this.onNews = onNews;
        thread = Thread.ofVirtual().name("member-" + address).unstarted(this::run);
        thread.start();
    }

    public Address address() {
        return address;
    }

    public Heard heard() {
        return heard;
    }

    /** The address, and why the last attempt to ask there failed, unless one has succeeded since. */
    public Optional<String> error() {
        return Optional.ofNullable(error).map(why -> address + ": " + why);
    }

    public void scaleTo(FailoverTimeout wanted) {
        timeout = wanted;
    }

    /** Delivers an assignment once. One that was just offered goes with the next question, not ahead of it. */
    public void offer(Assignment assignment) {
        outbox.set(assignment);
        if (!assignment.equals(offered)) {
            if (offered == null || offered.epoch() != assignment.epoch()) {
                urgentUntil = System.nanoTime() + URGENT_FOR.toNanos();
            }
            offered = assignment;
            wake.release();
        }
    }

    private void run() {
        try {
            while (!Thread.currentThread().isInterrupted()) {
                Keys now = keys.get();
                try (Link link = Link.open(
                        "the sidecar", address, now.group().linkSecret(), now.tls(), timeout.scale(TIMEOUT))) {
                    link.send(now.own().prove(link));
                    converse(link);
                } catch (IOException | RuntimeException e) {
                    error = requireNonNullElse(e.getMessage(), e.toString());
                    LOG.debug("No answer from {}: {}", address, error);
                }
                Thread.sleep(CALM);
            }
        } catch (InterruptedException e) {
            // Closed.
        }
    }

    private void converse(Link link) throws IOException, InterruptedException {
        while (true) {
            link.connection().timeout(timeout.scale(TIMEOUT));
            long askedAt = System.nanoTime();
            MemberReport report =
                    link.ask(requireNonNullElse(outbox.getAndSet(null), new Inquiry(podUid)), MemberReport.class);
            MemberReport before = heard.report();
            heard = new Heard(report, askedAt);
            error = null;
            if (!report.equals(before)) {
                onNews.run();
            }
            boolean vacant = report.assignment() == null || report.assignment().master() == null;
            boolean fenced = report.redis() != null
                    && report.redis().master()
                    && !report.redis().writable();
            boolean urgent = (vacant || fenced) && System.nanoTime() - urgentUntil < 0;
            if (wake.tryAcquire((urgent ? URGENT : CALM).toMillis(), TimeUnit.MILLISECONDS)) {
                wake.drainPermits();
            }
        }
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
