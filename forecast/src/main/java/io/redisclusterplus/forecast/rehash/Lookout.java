package io.redisclusterplus.forecast.rehash;

import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.forecast.history.Resolution;
import io.redisclusterplus.forecast.rehash.Doubling.Fate;
import io.redisclusterplus.wire.KeyspaceSample;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Says when one group's tables double. It serves one thread.
 *
 * <p>A count is forecast at each resolution of its history, and the soonest crossing counts.
 */
public final class Lookout {
    /** A harmful doubling is due once it is expected within this time. */
    private static final Duration NOTICE = Duration.ofDays(1);

    /**
     * A doubling stays due while it is within this many times the notice, and a little after, so that the warning does
     * not flicker.
     */
    private static final int CALL_OFF = 2;

    private static final Duration LINGER = Duration.ofSeconds(30);

    /** Beyond these, the tables that are furthest from a harmful doubling are not forecast. */
    private static final int MOST_TABLES = 4;

    private static final Comparator<Doubling> GRAVEST = Comparator.comparing((Doubling it) -> it.fate() != Fate.HARMFUL)
            .thenComparing(it -> it.fate() != Fate.HARMFUL ? -it.entries() : -it.progress());

    private final Projections projections;
    private final RecentGrowth pace;
    private @Nullable Outlook warned;
    private Instant warnedAt = Instant.EPOCH;

    /** {@code fits} runs the fitting of models, which takes long. */
    public Lookout(History history, Executor fits) {
        projections = new Projections(history, fits);
        pace = new RecentGrowth(history);
    }

    /**
     * The outlook of each harmful doubling, the due ones first. With no harmful one it is the fullest table's, and with
     * no keys there is none.
     */
    public List<Outlook> outlooks(KeyspaceSample sample, Instant now) {
        List<Doubling> ranked =
                Doubling.all(sample, (measure, entries) -> pace.bytesPerKey(sample, measure, entries)).stream()
                        .sorted(GRAVEST)
                        .toList();
        long harmful = ranked.stream().filter(it -> it.fate() == Fate.HARMFUL).count();
        List<Doubling> watched =
                ranked.stream().limit(Math.clamp(harmful, 1, MOST_TABLES)).toList();
        projections.keepOnly(watched.stream().map(Doubling::measure).collect(Collectors.toSet()));
        List<Outlook> outlooks = watched.stream()
                .map(doubling -> outlook(doubling, now))
                .sorted(Comparator.comparing((Outlook it) -> !it.due())
                        .thenComparing(it -> Objects.requireNonNullElse(it.likeliest(), Instant.MAX)))
                .toList();
        if (!outlooks.isEmpty() && outlooks.getFirst().due()) {
            warned = outlooks.getFirst();
            warnedAt = now;
        } else if (warned != null && warnedAt.plus(LINGER).isAfter(now)) {
            Outlook last = warned;
            return watched.stream()
                    .filter(this::wasWarnedOf)
                    .findFirst()
                    .map(it -> List.of(
                            new Outlook(it, last.basis(), last.earliest(), last.likeliest(), true, last.projections())))
                    .orElse(outlooks);
        } else {
            warned = null;
        }
        return outlooks;
    }

    /** Near the limit, bytes per key are so unsteady that one sample may put the doubling out of reach. */
    private boolean wasWarnedOf(Doubling doubling) {
        return warned != null
                && (doubling.fate() == Fate.HARMFUL || doubling.fate() == Fate.OUT_OF_REACH)
                && doubling.entries() > warned.doubling().entries() / 2
                && doubling.measure().equals(warned.doubling().measure())
                && doubling.threshold() == warned.doubling().threshold();
    }

    private Outlook outlook(Doubling doubling, Instant now) {
        List<Projection> all = projections.of(doubling, now);
        long threshold = doubling.threshold();
        Optional<Projection> soonest = all.stream()
                .min(Comparator.comparing(it -> it.likeliest(threshold, now).orElse(Instant.MAX)));
        String basis = soonest.map(Lookout::describe).orElse(null);
        Instant likeliest = soonest.flatMap(it -> it.likeliest(threshold, now)).orElse(null);
        Instant earliest = all.stream()
                .flatMap(it -> it.earliest(threshold, now).stream())
                .min(Comparator.naturalOrder())
                .orElse(null);
        Instant surge = pace.surge(doubling, now).orElse(null);
        if (surge != null && (likeliest == null || surge.isBefore(likeliest))) {
            basis = RecentGrowth.BASIS;
            likeliest = surge;
            earliest = earliest == null || surge.isBefore(earliest) ? surge : earliest;
        }
        if (doubling.fate() == Fate.OUT_OF_REACH) {
            return new Outlook(doubling, basis, null, null, false, all);
        }
        boolean due = doubling.fate() == Fate.HARMFUL
                && (surge != null || all.stream().anyMatch(it -> isNear(it, doubling, now)));
        return new Outlook(doubling, basis, earliest, likeliest, due, all);
    }

    private boolean isNear(Projection projection, Doubling doubling, Instant now) {
        Duration notice = Collections.min(List.of(NOTICE, projection.trustedFor()))
                .multipliedBy(wasWarnedOf(doubling) ? CALL_OFF : 1);
        return projection
                .likeliest(doubling.threshold(), now)
                .filter(now.plus(notice)::isAfter)
                .isPresent();
    }

    private static String describe(Projection projection) {
        Resolution resolution = projection.resolution();
        return projection.forecast().model() + ", over " + resolution.name().toLowerCase(Locale.ROOT);
    }
}
