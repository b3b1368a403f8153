package io.redisclusterplus.sync.agent;

import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.wire.Heartbeat;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.SharedTimings;
import io.redisclusterplus.wire.Watch;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Serves a {@link Watch}: pushes a member's report to one operator when it changes, and takes its assignments. */
final class ReportStream {
    private static final Duration HEARTBEAT = SidecarTimings.TURN;

    /** A heartbeat that is nearly due goes with the end of a turn, which saves waking up for it. */
    private static final Duration NEARLY = Duration.ofMillis(50);

    /** The write lease runs out between two turns of the loop, and writes may be waiting for that news. */
    private static final Duration URGENT_LOOK = Duration.ofMillis(10);

    private static final Duration URGENT_FOR = Duration.ofSeconds(4);
    private static final Duration OPERATOR_SILENCE = Duration.ofSeconds(15);

    private final Link link;
    private final ReportingMember member;
    private final Inbox inbox;
    private @Nullable MemberReport sent;
    private Deadline heartbeat = Deadline.in(Duration.ZERO);
    private Deadline urgentUntil = heartbeat;

    /** Deals with a message of the operator. */
    interface Inbox {
        void take(Link.Message message) throws IOException;
    }

    ReportStream(Link link, ReportingMember member, Inbox inbox) {
        this.link = link;
        this.member = member;
        this.inbox = inbox;
    }

    /** Returns when the operator falls silent. */
    void run() throws IOException {
        try (Closeable listening = member.onChange(link::wake)) {
            MemberReport report = push();
            for (Deadline silent = silence(); ; ) {
                Duration wait = report.urgent() && !urgentUntil.passed() ? URGENT_LOOK : heartbeat.left();
                Optional<Link.Message> message = link.receiveWithin(wait);
                if (message.isPresent()) {
                    inbox.take(message.get());
                    silent = silence();
                } else if (silent.passed()) {
                    return;
                }
                if (message.filter(heard -> heard.is(Heartbeat.class)).isEmpty() || !report.idle()) {
                    report = push();
                }
            }
        }
    }

    private Deadline silence() {
        return Deadline.in(member.timeout().stretch(OPERATOR_SILENCE));
    }

    private MemberReport push() throws IOException {
        MemberReport report = member.report();
        boolean changed = !report.equals(sent);
        if (changed || heartbeat.left().compareTo(NEARLY) < 0) {
            link.send(changed ? report : new Heartbeat());
            heartbeat = Deadline.in(report.idle() ? SharedTimings.IDLE_HEARTBEAT : HEARTBEAT);
        }
        if (changed && (sent == null || report.vitals().epoch() != sent.vitals().epoch())) {
            urgentUntil = Deadline.in(URGENT_FOR);
        }
        sent = report;
        return report;
    }
}
