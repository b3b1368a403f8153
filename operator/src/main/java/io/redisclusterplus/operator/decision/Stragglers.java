package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.RedisState;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The members that an election has not heard the last from. One of them may alone have a write that {@code WAIT 1}
 * confirmed, so each is waited for. None is waited for long, or one stuck replica would keep the group from writing.
 */
final class Stragglers {
    /** For one that had less than a candidate has when it was last heard. It may have got more since. */
    private static final Duration BRIEFLY = Duration.ofSeconds(2);

    private static final Duration IF_AHEAD = Duration.ofSeconds(10);

    private Stragglers() {}

    /** Whether it holds a copy whose offset can no longer move. */
    static boolean atRest(SingleMasterGroup group, MemberState member) {
        return member.holdsData()
                && !member.has(MemberReport.Health.DOWN)
                && member.reportSince(group.intent().epoch())
                        .map(MemberReport::redis)
                        .filter(redis -> !redis.master() && !redis.replicating())
                        .isPresent();
    }

    /** {@code best} is the member at rest that has the most data. */
    static boolean awaited(SingleMasterGroup group, MemberState best, Instant now) {
        return group.members().stream()
                .filter(member -> !atRest(group, member))
                .anyMatch(member -> !waited(group, patience(group, member, best), now));
    }

    private static Duration patience(SingleMasterGroup group, MemberState member, MemberState best) {
        RedisState last =
                member.lastReport() == null ? null : member.lastReport().redis();
        if (isLostMaster(group, member) || !mayComeBackWithACopy(group, member, last)) {
            return Duration.ZERO;
        }
        if (group.isLastMaster(best)) {
            // Nobody has more, but one that is about to report may be the wanted heir.
            return member.responsive() ? BRIEFLY : Duration.ZERO;
        }
        if (member.responsive() || (last != null && hadAsMuch(last, best.redis().orElseThrow()))) {
            return IF_AHEAD;
        }
        boolean longGone = member.stalledFor(IF_AHEAD)
                || member.silence().compareTo(group.timeout().scale(IF_AHEAD)) > 0;
        return longGone ? Duration.ZERO : BRIEFLY;
    }

    private static boolean isLostMaster(SingleMasterGroup group, MemberState member) {
        return group.lastMaster().equals(Optional.of(member))
                && (member.silent() || (group.isLastMaster(member) && !member.responsive()));
    }

    private static boolean mayComeBackWithACopy(
            SingleMasterGroup group, MemberState member, @Nullable RedisState last) {
        if (member.report().isPresent()) {
            return member.holdsData();
        }
        return member.pod().redisRunning() && (last == null ? !group.isNew() : last.whole());
    }

    private static boolean hadAsMuch(RedisState one, RedisState other) {
        return one.term() > other.term() || (one.term() == other.term() && one.offset() >= other.offset());
    }

    /** It counts from when members were told to stop replicating, however long the last master took to be fenced. */
    static boolean waited(SingleMasterGroup group, Duration atOneSecond, Instant now) {
        Duration time = group.timeout().scale(atOneSecond);
        OptionalLong sinceStop = group.members().stream()
                .flatMap(member -> member.vitals().stream())
                .filter(vitals -> vitals.epoch() == group.intent().epoch())
                .mapToLong(Vitals::secondsSinceStop)
                .max();
        return time.isZero()
                || (sinceStop.isPresent()
                        ? sinceStop.getAsLong() >= time.toSeconds()
                        : group.epochOlderThan(time.plus(group.timeout().scale(PermitTimeouts.TIME_FOR_PERMITS)), now));
    }
}
