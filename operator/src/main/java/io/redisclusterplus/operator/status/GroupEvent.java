package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Something worth an Event. */
public record GroupEvent(boolean warning, String reason, String message) {
    /** These are steps on the way, not faults. */
    private static final Set<String> EXPECTED = Set.of(
            "Starting",
            "Syncing",
            "Updating",
            "ScalingIn",
            "Electing",
            "Fenced",
            "HandingOver",
            "ArmingFailover",
            "Applying",
            "TcpRequested",
            "NothingFilledYet",
            "FilledByTcp",
            "StartedEmpty",
            "Restoring",
            "Importing",
            "Paused",
            "ProxyStarting",
            "Resharding",
            "Hibernating",
            "Hibernated");

    /** What a change of intent means to a user. */
    public static List<GroupEvent> between(Intent before, Intent after) {
        Intent.Leader master = after.master();
        if (master == null && !after.vacant()) {
            return ofSlots(before, after);
        }
        if (after.vacant() || master == null) {
            return List.of(new GroupEvent(false, "ChoosingMaster", "Writes are stopped, because " + after.cause()));
        }
        if (!before.vacant()) {
            return List.of();
        }
        if (after.reason() == Intent.Reason.CalledOff) {
            return List.of(new GroupEvent(
                    true, "HandoverCalledOff", master.name() + " stays master, because " + after.cause()));
        }
        GroupEvent elected = new GroupEvent(
                false,
                "MasterElected",
                master.name()
                        + (master.following() ? " follows the outside Redis, because " : " is master, because ")
                        + after.cause());
        return Objects.equals(before.dataLostAt(), after.dataLostAt())
                ? List.of(elected)
                : List.of(
                        elected,
                        new GroupEvent(
                                true,
                                "StartedEmpty",
                                "No copy of the data was left, so " + master.name() + " started empty"));
    }

    private static List<GroupEvent> ofSlots(Intent before, Intent after) {
        if (after.dataLostAt() != null && !after.dataLostAt().equals(before.dataLostAt())) {
            return List.of(new GroupEvent(
                    true, "StartedEmpty", "No copy of a shard's data was left, so its slots started empty"));
        }
        Sharding sharding = after.sharding();
        return sharding == null || sharding.plan().isEmpty()
                ? List.of()
                : List.of(new GroupEvent(false, "Resharding", "Moving slots, for " + sharding.shards() + " shards"));
    }

    /** What a change of status means to a user. */
    public static List<GroupEvent> between(
            @Nullable RedisClusterPlusStatus before, RedisClusterPlusStatus after, boolean rdmaAskedFor) {
        return Stream.concat(ofMembers(before, after).stream(), ofConditions(before, after, rdmaAskedFor).stream())
                .toList();
    }

    private static List<GroupEvent> ofMembers(@Nullable RedisClusterPlusStatus before, RedisClusterPlusStatus after) {
        List<GroupEvent> notices = new ArrayList<>();
        for (MemberStatus member : after.members()) {
            MemberStatus.Phase earlier = Optional.ofNullable(before).stream()
                    .flatMap(status -> status.members().stream())
                    .filter(other -> other.name().equals(member.name()))
                    .map(MemberStatus::phase)
                    .findFirst()
                    .orElse(MemberStatus.Phase.PENDING);
            boolean promoted = member.shard() != null
                    && member.role().equals("master")
                    && before != null
                    && before.members().stream()
                            .anyMatch(other -> other.name().equals(member.name())
                                    && other.role().equals("replica"));
            if (promoted) {
                notices.add(new GroupEvent(
                        false, "MasterElected", member.name() + " is master of shard " + member.shard()));
            }
            String over = way(member.transport());
            if (member.phase() != earlier && member.phase() == MemberStatus.Phase.SYNCING) {
                notices.add(new GroupEvent(false, "SyncStarted", member.name() + " is being filled" + over));
            } else if (member.phase() != earlier && member.phase() == MemberStatus.Phase.READY) {
                notices.add(new GroupEvent(
                        false,
                        "MemberReady",
                        member.name() + " is serving" + (over.isEmpty() ? "" : "; it was filled" + over)));
            }
        }
        return notices;
    }

    private static List<GroupEvent> ofConditions(
            @Nullable RedisClusterPlusStatus before, RedisClusterPlusStatus after, boolean rdmaAskedFor) {
        List<GroupEvent> notices = new ArrayList<>();
        for (String type : List.of("Ready", "ConfigApplied", "RdmaActive", "AcceptingClients", DataPreserved.TYPE)) {
            GroupCondition now = after.condition(type).orElseThrow();
            boolean changed = Optional.ofNullable(before)
                    .flatMap(status -> status.condition(type))
                    .filter(earlier -> earlier.reason().equals(now.reason())
                            && (!type.equals(DataPreserved.TYPE)
                                    || earlier.message().contains(now.message())))
                    .isEmpty();
            boolean fault =
                    !now.holds() && !EXPECTED.contains(now.reason()) && (rdmaAskedFor || !type.equals("RdmaActive"));
            if (changed && (fault || (now.holds() && type.equals("Ready")))) {
                notices.add(new GroupEvent(fault, now.reason(), now.message()));
            }
        }
        after.condition(TokenStatus.TYPE)
                .filter(token -> token.holds()
                        && before != null
                        && before.condition(TokenStatus.TYPE)
                                .filter(earlier -> !earlier.holds())
                                .isPresent())
                .ifPresent(token -> notices.add(new GroupEvent(false, token.reason(), token.message())));
        // Ready repeats what another condition says.
        return notices.stream().distinct().toList();
    }

    private static String way(@Nullable String transport) {
        if (transport == null) {
            return "";
        }
        return transport.equals(Transport.DIRECT.title()) ? " directly" : " over " + transport;
    }
}
