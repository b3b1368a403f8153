package io.redisclusterplus.operator.guard;

import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.api.RehashStatus.Raise;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes one status of the verdicts of a group's shards. */
public final class Overall {
    /** Least grave first. */
    private static final List<String> REASONS = List.of(
            "NoForecastYet",
            "DoublingFits",
            "DoublingSlight",
            "MemoryFillsFirst",
            "NotDue",
            "NotSampled",
            "Raised",
            "WillRaise",
            "DoublingDue",
            "NoHeadroom");

    private Overall() {}

    /** Shards are much alike, so among equals the one that is reported stays, or the status would never rest. */
    public static RehashStatus of(Collection<RehashStatus> verdicts, List<Raise> raises, @Nullable RehashStatus saved) {
        RehashStatus gravest = verdicts.stream()
                .max(Comparator.comparingInt((RehashStatus it) -> REASONS.indexOf(it.reason()))
                        .thenComparing(it -> it.next() != null)
                        .thenComparing(Overall::dueAt, Comparator.reverseOrder())
                        .thenComparing(it -> saved != null && member(it).equals(member(saved))))
                .orElseThrow();
        return new RehashStatus(gravest.atRisk(), gravest.reason(), gravest.message(), gravest.next(), raises);
    }

    /** Times in this form sort as text. */
    private static String dueAt(RehashStatus verdict) {
        return verdict.atRisk() && verdict.next() != null
                ? String.valueOf(verdict.next().likeliest())
                : "";
    }

    private static String member(RehashStatus verdict) {
        return verdict.next() == null ? "" : verdict.next().member();
    }
}
