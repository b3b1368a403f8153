package io.redisclusterplus.cli.text;

import io.redisclusterplus.api.Figures;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.MemberStatus.Phase;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A group and its members. */
public final class StatusText {
    /** The conditions that are worth a line when they are false. */
    private static final Set<String> FAULTS =
            Set.of("ConfigApplied", "DataPreserved", "SingleWriter", "ImportSynced", "SlotsBalanced", "TokenRotated");

    private StatusText() {}

    public static String of(RedisClusterPlus group) {
        String name =
                group.getMetadata().getNamespace() + "/" + group.getMetadata().getName();
        RedisClusterPlusStatus status = group.getStatus();
        if (status == null || status.conditions().isEmpty()) {
            return name + ": the operator has not reported on it yet\n";
        }
        StringBuilder text = new StringBuilder(name + ": ");
        text.append(
                status.observedGeneration() != group.getMetadata().getGeneration()
                        ? "the operator has not yet seen the latest spec, so this may be out of date"
                        : status.condition("Ready")
                                .map(it -> it.reason() + ". " + TerminalText.plain(it.message()))
                                .orElse(""));
        text.append('\n');
        status.conditions().stream()
                .filter(StatusText::needsAttention)
                .forEach(it -> text.append(TerminalText.plain(it.type() + " is " + it.status() + ": " + it.message()))
                        .append('\n'));
        Columns members = new Columns().row("NAME", "ROLE", "PHASE", "TRANSPORT", "LAG", "SYNC", "MESSAGE");
        status.members()
                .forEach(member -> members.row(
                        member.name(),
                        member.role() + slots(status, member),
                        phase(member.phase()),
                        member.transport() == null ? "-" : member.transport(),
                        lag(member),
                        TerminalText.bar(member.percent()),
                        member.message()));
        return text.append('\n').append(members).toString();
    }

    private static String slots(RedisClusterPlusStatus status, MemberStatus member) {
        return Stream.ofNullable(status.shards())
                .flatMap(List::stream)
                .filter(shard -> member.name().equals(shard.master()))
                .map(shard -> " (" + shard.slots() + " slots)")
                .findFirst()
                .orElse("");
    }

    private static boolean needsAttention(GroupCondition condition) {
        return condition.holds() ? condition.type().equals("RehashRisk") : FAULTS.contains(condition.type());
    }

    private static String lag(MemberStatus member) {
        boolean follows = member.role().equals("replica")
                && (member.phase() == Phase.READY || member.phase() == Phase.CATCHING_UP);
        return follows ? Figures.size(member.lagBytes()) : "-";
    }

    private static String phase(Phase phase) {
        return switch (phase) {
            case PENDING -> "Pending";
            case SYNCING -> "Syncing";
            case CATCHING_UP -> "CatchingUp";
            case READY -> "Ready";
            case UNREACHABLE -> "Unreachable";
        };
    }
}
