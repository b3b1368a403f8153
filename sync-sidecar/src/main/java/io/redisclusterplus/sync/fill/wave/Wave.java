package io.redisclusterplus.sync.fill.wave;

import io.redisclusterplus.wire.Address;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Decides who reads from whom.
 *
 * <p>The joiners form one chain, so every link carries the data once: each reads from the nearest joiner that has its
 * position and no other reader. The source keeps whatever any joiner still needs, so it is always a way out.
 *
 * <p>A relay's window waits for its reader, so a chain goes at the pace of its slowest part. Three signs take that part
 * out, each watched for two seconds: a relay that sends far slower than it receives, a Redis that loads far slower than
 * all the others, and a joiner that is far slower than the others even when it reads from the source.
 */
public final class Wave {
    private static final Duration JUDGED_OVER = Duration.ofSeconds(2);
    private static final Duration LINK_WATCHED_OVER = Duration.ofMillis(250);
    private static final double BUSY = 0.9;
    private static final double IDLE = 0.25;
    private static final int FAR_SLOWER = 4;

    /** For this long, and until half way, a joiner would rather wait for late ones than share the source's link. */
    private static final long WAITS_FOR_LATECOMERS = Duration.ofSeconds(15).toNanos();

    private final List<Joiner> joiners = new ArrayList<>();
    private int joined;

    public Joiner join(String name, Address relay, long now) {
        Joiner joiner = new Joiner(new Directions.Relay(++joined, name, relay), now);
        joiners.add(joiner);
        return joiner;
    }

    public void leave(Joiner joiner) {
        joiners.remove(joiner);
    }

    /** Takes a report in, and returns the relay to read from, or empty for the source. */
    public Optional<Directions.Relay> route(Joiner joiner, JoinerProgress progress, long now) {
        joiner.record(progress, now);
        if (progress.failedRelay() != 0) {
            joiner.failedRelays.add(progress.failedRelay());
        }
        updateReadiness(joiner);
        Joiner before = joiner.upstream;
        if (progress.fetched() || joiner.straggler) {
            joiner.upstream = null;
        } else if (before == null || !stillServes(before, joiner, now)) {
            joiner.upstream = nearestFreeRelay(joiner, now).orElse(null);
        }
        if (joiner.upstream != before) {
            joiner.startAfresh();
        }
        return Optional.ofNullable(joiner.upstream).map(relay -> relay.asRelay);
    }

    /** How many have ever joined. */
    public int joined() {
        return joined;
    }

    public boolean anyFetching() {
        return fetching().findAny().isPresent();
    }

    /** How far the foremost joiner has got. */
    public long front() {
        return joiners.stream()
                .mapToLong(joiner -> joiner.latest().position())
                .max()
                .orElse(0);
    }

    /** The share of its time that the busiest link is busy, once that is known. */
    public Optional<Double> busiestLink() {

        return fetching()
                .flatMap(joiner -> joiner.pace(LINK_WATCHED_OVER).stream())
                .map(Joiner.Pace::link)
                .max(Comparator.naturalOrder());
    }

    private Stream<Joiner> fetching() {
        return joiners.stream().filter(joiner -> !joiner.latest().fetched());
    }

    private boolean stillServes(Joiner relay, Joiner reader, long now) {
        // One that is leaving stays for the readers it has.
        return joiners.contains(relay)
                && !reader.failedRelays.contains(relay.asRelay.id())
                && (relay.canRelay(now) || (relay.latest().leaving() && !relay.slowToSend));
    }

    private Optional<Joiner> nearestFreeRelay(Joiner reader, long now) {
        long position = reader.latest().position();
        boolean wouldWait = reader.latest().percent() < 50 && now - reader.joinedAt < WAITS_FOR_LATECOMERS;
        return joiners.stream()
                .filter(relay -> relay != reader && relay.canRelay(now) && !relay.readsThrough(reader))
                .filter(relay -> !reader.failedRelays.contains(relay.asRelay.id()))
                .filter(relay -> relay.latest().oldest() <= position)
                .filter(relay -> wouldWait || relay.latest().position() >= position)
                .filter(relay -> fetching().noneMatch(other -> other.upstream == relay && other.canRelay(now)))
                .min(Comparator.comparing((Joiner relay) -> relay.latest().position() < position)
                        .thenComparing(relay -> Math.abs(relay.latest().position() - position)));
    }

    private void updateReadiness(Joiner joiner) {
        Joiner.Pace pace = joiner.pace(JUDGED_OVER).orElse(null);
        if (pace == null || Math.max(pace.link(), pace.load()) < BUSY) {
            return;
        }
        List<Joiner.Pace> others = fetching()
                .filter(other -> other != joiner && !other.straggler)
                .flatMap(other -> other.pace(JUDGED_OVER).stream())
                .toList();
        Joiner relay = joiner.upstream;
        if (pace.load() >= BUSY) {
            joiner.straggler |= !others.isEmpty() && others.stream().allMatch(other -> other.load() < IDLE);
        } else if (relay != null) {
            relay.slowToSend |=
                    relay.pace(JUDGED_OVER).filter(its -> its.link() < IDLE).isPresent();
        } else {
            joiner.straggler |=
                    // Only one that is ahead shows that the source can go faster. One behind is just catching up.
                    fetching()
                            .filter(other ->
                                    other.latest().position() > joiner.latest().position())
                            .flatMap(other -> other.pace(JUDGED_OVER).stream())
                            .anyMatch(other -> other.bytesPerSecond() > FAR_SLOWER * pace.bytesPerSecond());
        }
    }
}
