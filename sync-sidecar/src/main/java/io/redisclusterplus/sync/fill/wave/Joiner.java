package io.redisclusterplus.sync.fill.wave;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the source knows of one joiner: its recent reports, and its place among the others. */
public final class Joiner {
    private static final long SILENCE = Duration.ofSeconds(3).toNanos();
    private static final long HISTORY = Duration.ofSeconds(3).toNanos();

    final Directions.Relay asRelay;
    final long joinedAt;
    final Set<Integer> failedRelays = new HashSet<>();

    /** Null when it reads from the source. */
    @Nullable
    Joiner upstream;

    /** Its outgoing link crawls. It still reads in a chain, and nobody reads from it. */
    boolean slowToSend;

    /** It takes data in much slower than the others, so it reads from the source and is in nobody's way. */
    boolean straggler;

    private final Deque<Report> reports = new ArrayDeque<>();

    private record Report(long at, JoinerProgress progress) {}

    /** The shares of its time spent on the link and on its Redis, and the bytes it got in a second. */
    record Pace(double link, double load, double bytesPerSecond) {}

    Joiner(Directions.Relay asRelay, long now) {
        this.asRelay = asRelay;
        joinedAt = now;
    }

    void record(JoinerProgress progress, long now) {
        if (latest().position() == 0) {
            // Until data flows, its idle link and idle Redis say nothing about their speed.
            reports.clear();
        }
        reports.add(new Report(now, progress));
        while (now - reports.getFirst().at() > HISTORY) {
            reports.removeFirst();
        }
    }

    /** Forgets how it did with another upstream. */
    void startAfresh() {
        while (reports.size() > 1) {
            reports.removeFirst();
        }
    }

    JoinerProgress latest() {
        return reports.isEmpty() ? JoinerProgress.NONE : reports.getLast().progress();
    }

    boolean canRelay(long now) {
        return !reports.isEmpty()
                && now - reports.getLast().at() < SILENCE
                && !latest().leaving()
                && !slowToSend
                && !straggler;
    }

    /** Its pace over at least that long, or empty if it has not been watched for so long. */
    Optional<Pace> pace(Duration over) {
        for (Report earlier : reports.reversed()) {
            double nanos = (double) (reports.getLast().at() - earlier.at());
            if (nanos >= over.toNanos()) {
                JoinerProgress from = earlier.progress();
                JoinerProgress to = latest();
                return Optional.of(new Pace(
                        (to.linkNanos() - from.linkNanos()) / nanos,
                        (to.loadNanos() - from.loadNanos()) / nanos,
                        (to.position() - from.position()) * 1e9 / nanos));
            }
        }
        return Optional.empty();
    }

    boolean readsThrough(Joiner other) {
        return upstream != null && (upstream == other || upstream.readsThrough(other));
    }
}
