package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.MemberReport.RedisState;
import io.redisclusterplus.wire.SharedTimings;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The members that an election has not heard the last from. One of them may alone have a write that {@code WAIT 1}
 * confirmed, so each is waited for. None is waited for long, or one stuck replica would keep the group from writing.
 */
final class Stragglers {

    private Stragglers() {}

    /** Whether to go on waiting for a straggler. {@code best} is the candidate that has the most data. */
    static boolean awaited(SingleMasterGroup group, MemberState straggler, MemberState best) {
        return !waited(group, patience(group, straggler, best));
    }

    private static Duration patience(SingleMasterGroup group, MemberState member, MemberState best) {
        RedisState last =
                member.lastReport() == null ? null : member.lastReport().redis();
        if (isLostMaster(group, member) || !mayComeBackWithACopy(group, member, last)) {
            return Duration.ZERO;
        }
        if (group.isLastMaster(best)) {
            // Nobody has more, but one that is about to report may be the wanted heir.
            return member.responsive() ? OperatorTimings.WAIT_IF_BEHIND : Duration.ZERO;
        }
        if (member.responsive() || (last != null && hadAsMuch(last, best.redis().orElseThrow()))) {
            return OperatorTimings.WAIT_IF_AHEAD;
        }
        boolean longGone = member.stalledFor(OperatorTimings.WAIT_IF_AHEAD)
                || member.silence().compareTo(group.timeout().scale(OperatorTimings.WAIT_IF_AHEAD)) > 0;
        return longGone ? Duration.ZERO : OperatorTimings.WAIT_IF_BEHIND;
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

    /** Whether that time has passed since members were told to stop replicating, however long the fence took. */
    static boolean waited(SingleMasterGroup group, Duration atOneSecond) {
        Duration time = group.timeout().scale(atOneSecond);
        OptionalLong sinceStop = group.members().stream()
                .flatMap(member -> member.vitals().stream())
                .filter(vitals -> vitals.epoch() == group.intent().epoch())
                .mapToLong(Vitals::secondsSinceStop)
                .max();
        return time.isZero()
                || (sinceStop.isPresent()
                        ? sinceStop.getAsLong() >= time.toSeconds()
                        : group.epochOutlasts(atOneSecond.plus(SharedTimings.WRITE_LEASE_RUN_OUT)));
    }
}
