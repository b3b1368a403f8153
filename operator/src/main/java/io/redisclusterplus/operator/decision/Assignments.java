package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import java.time.Instant;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each sidecar is told: who is master, whether it votes, and whom to fill from. */
final class Assignments {
    private Assignments() {}

    /** The assignments that members do not have yet. */
    static Stream<Assignment> due(SingleMasterGroup group, Instant now) {
        boolean stop = group.intent().vacant() && Election.replicationMayStop(group);
        FillSources sources = new FillSources(group, now);
        return group.members().stream()
                .filter(member -> member.pod().host() != null)
                .flatMap(member -> {
                    Assignment wanted = of(group, member, stop, sources);
                    MemberReport has = member.lastReport();
                    boolean due = has == null
                            || (group.leading()
                                    ? !has.follows(wanted)
                                    : differsInWhatIsUrgent(wanted, has.assignment()));
                    return due ? Stream.of(wanted) : Stream.empty();
                });
    }

    private static boolean differsInWhatIsUrgent(Assignment wanted, @Nullable Assignment has) {
        return has == null
                || wanted.epoch() != has.epoch()
                || (wanted.masterSilent() && !has.masterSilent())
                || (wanted.stopReplication() && !has.stopReplication());
    }

    static Assignment of(SingleMasterGroup group, MemberState member, boolean stop, FillSources sources) {
        Intent intent = group.intent();
        String uid = member.pod().uid();
        Intent.Leader leader = intent.master();
        Assignment.Upstream upstream = group.importing() ? group.plan().upstream() : null;
        if (intent.vacant() || leader == null || (leader.following() && upstream == null)) {
            return Assignment.to(uid, intent.epoch(), member.tuning())
                    .stopReplication(stop)
                    .hibernate(Hibernation.begun(group))
                    .terminating(member.pod().terminating())
                    .build();
        }
        Assignment.Master master = new Assignment.Master(
                new Address(leader.host(), PodContract.REDIS_PORT),
                FillSources.sidecar(leader.host()),
                leader.runId(),
                leader.term(),
                upstream);
        boolean silent = group.master().filter(MemberState::responsive).isEmpty();
        return Assignment.to(uid, intent.epoch(), member.tuning().with(LeaseTimeouts.inForce(group)))
                .master(master)
                .masterSilent(silent)
                .makeRoom(group.needsRoom())
                .setAside(member.pod().damaged() && group.writable())
                .endScript(Switchovers.scriptIsInTheWay(group, member))
                .terminating(member.pod().terminating())
                .voters(intent.voters().stream().map(Voters::user).toList())
                .vote(group.voter(member).map(Voters::user).orElse(null))
                .source(sources.of(member, master))
                .wave(sources.wave())
                .build();
    }
}
