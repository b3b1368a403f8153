package io.redisclusterplus.operator.observe;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.operator.decision.OperatorTimings;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.Heartbeat;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.Watch;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A standing link to one sidecar, on a thread of its own, so that a member that hangs delays nothing. The sidecar
 * pushes its reports, and an assignment is delivered as soon as there is one.
 */
public final class MemberChannel implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MemberChannel.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    private static final Duration UNLIMITED = Duration.ofNanos(Long.MAX_VALUE);
    private static final Duration RETRY = Duration.ofMillis(200);

    /** An operator that has just started is slow to open a link, and that is no silence of the member's. */
    private static final Duration TIME_TO_OPEN = Duration.ofSeconds(2);

    /**
     * For each heartbeat a virtual thread wakes a poller, a timer and a carrier, which costs four times as much until
     * there are enough to keep those awake. A platform thread takes over 100 kB.
     */
    private static final Semaphore PLATFORM_THREADS = new Semaphore(128);

    private final String podUid;
    private final Address address;
    private final Supplier<Keys> keys;
    private final Listener listener;
    private final AtomicReference<@Nullable Assignment> outbox = new AtomicReference<>();
    private final AtomicBoolean fresh = new AtomicBoolean();
    private final boolean platformThread;
    private final Thread thread;
    private volatile Heard heard = new Heard(null, System.nanoTime() + TIME_TO_OPEN.toNanos(), UNLIMITED);

    private volatile FailoverTimeout timeout;
    private volatile @Nullable String error;
    private volatile @Nullable Link open;
    private @Nullable Assignment offered;

    /**
     * The last answer.
     *
     * @param at when it was last confirmed, or when the first is due, on the monotonic clock
     * @param longest what its silence counts as at most. Until the channel has looked and found nothing, that is just
     *     short of a failure, so an operator that is frozen or overloaded does not take its own delay for one.
     */
    public record Heard(@Nullable MemberReport report, long at, Duration longest) {
        public Duration silence(long now) {
            return Duration.ofNanos(Math.clamp(now - at, 0, longest.toNanos()));
        }
    }

    /** It is called on the channel's thread, and must not wait. */
    public interface Listener {
        /** Something has happened to the member, or it has fallen silent. */
        void onNews();

        /** A master has a new {@link KeyspaceSample}. */
        void onSample();
    }

    /** What the operator opens a link with. */
    public record Keys(GroupIdentity group, OperatorKey own, boolean tls) {}

    public MemberChannel(
            String podUid, Address address, Supplier<Keys> keys, FailoverTimeout timeout, Listener listener) {
        this.timeout = timeout;
        this.podUid = podUid;
        this.address = address;
        this.keys = keys;
        this.listener = listener;
        platformThread = PLATFORM_THREADS.tryAcquire();
        thread = (platformThread ? Thread.ofPlatform().daemon() : Thread.ofVirtual())
                .name("member-" + address)
                .unstarted(this::run);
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

    /** Delivers an assignment once. One that was just offered goes with the next heartbeat, not ahead of it. */
    public void offer(Assignment assignment) {
        outbox.set(assignment);
        if (!assignment.equals(offered)) {

            offered = assignment;
            fresh.set(true);
            Optional.ofNullable(open).ifPresent(Link::wake);
        }
    }

    private void run() {
        try {
            while (!Thread.currentThread().isInterrupted()) {
                Keys now = keys.get();
                try (Link link = Link.open(
                        "the sidecar", address, now.group().linkSecret(), now.tls(), timeout.scale(TIMEOUT))) {
                    open = link;
                    link.send(now.own().prove(link));

                    watch(link);
                } catch (IOException | RuntimeException e) {
                    error = requireNonNullElse(e.getMessage(), e.toString());
                    LOG.debug("No answer from {}: {}", address, error);
                }
                open = null;
                foundNothing();
                Thread.sleep(RETRY);
            }
        } catch (InterruptedException e) {
            // Closed.
        } finally {
            PLATFORM_THREADS.release(platformThread ? 1 : 0);
        }
    }

    private void watch(Link link) throws IOException {
        long askedAt = System.nanoTime();
        link.send(new Watch(podUid));
        hear(next(link, false).orElseThrow().as(MemberReport.class), askedAt);
        link.send(requireNonNullElse(outbox.getAndSet(null), new Heartbeat()));
        long answeredAt = System.nanoTime();
        while (true) {
            link.connection().timeout(timeout.scale(TIMEOUT));
            Link.Message message = next(link, true).orElse(null);
            MemberReport report = requireNonNull(heard.report());
            if (message != null) {
                report = message.is(Heartbeat.class) ? report : message.as(MemberReport.class);
                hear(report, System.nanoTime());
            }
            Assignment assignment = outbox.getAndSet(null);
            if (assignment != null
                    || lacksMaster(report)
                    || heard.at() - answeredAt > OperatorTimings.ANSWER_EVERY.toNanos()) {
                link.send(requireNonNullElse(assignment, new Heartbeat()));
                answeredAt = heard.at();
            }
        }
    }

    /**
     * Tells the listener when the member falls silent. With {@code orOffer}, it is empty if an assignment comes first.
     */
    private Optional<Link.Message> next(Link link, boolean orOffer) throws IOException {
        long began = orOffer ? heard.at() : System.nanoTime();
        while (true) {
            long now = System.nanoTime();
            Duration left = timeout.scale(TIMEOUT).minusNanos(now - began);
            Duration untilSilent =
                    timeout.scale(OperatorTimings.UNREACHABLE_AFTER).minusNanos(now - heard.at());
            boolean known = heard.longest().equals(UNLIMITED);
            Optional<Link.Message> message =
                    link.receiveWithin(known ? left : Collections.min(List.of(untilSilent, left)));
            if (message.isPresent() || (orOffer && fresh.getAndSet(false))) {
                return message;
            }
            if (!left.isPositive()) {
                throw new IOException(link.connection() + " was silent for "
                        + timeout.scale(TIMEOUT).toSeconds() + " s");
            }
            if (!known && !untilSilent.isPositive()) {
                foundNothing();
            }
        }
    }

    /** A member without a master is answered every time, since only that tells it that it misses no writes. */
    private static boolean lacksMaster(MemberReport report) {
        return report.urgent() || !report.seesMaster();
    }

    private void foundNothing() {
        heard = new Heard(heard.report(), heard.at(), UNLIMITED);
        listener.onNews();
    }

    private void hear(MemberReport report, long at) {
        Heard before = heard;
        MemberReport last = before.report();
        heard = new Heard(
                report, at, timeout.scale(OperatorTimings.UNREACHABLE_AFTER).minusNanos(1));
        error = null;
        if (last == null
                || before.longest().equals(UNLIMITED)
                || (!report.equals(last)
                        && (report.urgent() || !report.withoutFigures().equals(last.withoutFigures())))) {
            listener.onNews();
        }
        KeyspaceSample sample = report.keyspace();
        if (sample != null && sample.master() && (last == null || !sample.equals(last.keyspace()))) {
            listener.onSample();
        }
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
