package io.redisclusterplus.cli.cluster;

import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlus;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** A group's members, as its status has them. */
public record Roster(List<MemberStatus> all) {
    public static Roster of(RedisClusterPlus group) {
        return new Roster(
                group.getStatus() == null ? List.of() : group.getStatus().members());
    }

    public List<String> names() {
        return all.stream().map(MemberStatus::name).toList();
    }

    public Optional<MemberStatus> named(String pod) {
        return all.stream().filter(member -> member.name().equals(pod)).findFirst();
    }

    /** The group's master, or the master of each shard. */
    public List<MemberStatus> masters() {
        return all.stream().filter(member -> member.role().equals("master")).toList();
    }

    public Optional<MemberStatus> masterOf(MemberStatus member) {
        return masters().stream()
                .filter(master -> Objects.equals(master.shard(), member.shard()))
                .findFirst();
    }
}
