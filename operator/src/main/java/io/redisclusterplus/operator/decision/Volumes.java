package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** After a restart the newest copy may be on a volume whose pod is not back yet. This says how long to wait for it. */
final class Volumes {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    private Volumes() {}

    /**
     * Whether to wait. A volume that is being loaded is always waited for, and so is any while the alternative is to
     * lose everything. Otherwise one node that never returns would keep the group down for ever.
     */
    static boolean awaited(SingleMasterGroup group, boolean haveData, Instant now) {
        if (!group.plan().volumes()) {
            return false;
        }
        List<MemberReport.RedisState> known = group.members().stream()
                .filter(member -> member.reportSince(group.intent().epoch()).isPresent()
                        || (member.holdsData() && member.refuses(Vitals.Refusal.SCRIPT)))
                .flatMap(member -> member.redis().stream())
                .toList();
        if (known.stream().anyMatch(MemberReport.RedisState::loading)) {
            return true;
        }
        if (known.size() == group.members().size() && known.size() > group.replicas()) {
            return false;
        }
        boolean waitedLong = group.epochOlderThan(PATIENCE, now)
                && known.stream().anyMatch(redis -> redis.minutesUp() >= PATIENCE.toMinutes());
        return !waitedLong || (!haveData && group.intent().epoch() > 0);
    }
}
