package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Shards of one master and one replica each, which are well and have the slots that a test gives them. */
public final class TestShards {
    public final List<TestMember> members = new ArrayList<>();
    public int wanted;
    public Sharding saved;
    public String requested;
    public boolean leading = true;
    public boolean volumes;
    public boolean restoring;

    public TestShards(String... slots) {
        wanted = slots.length;
        saved = new Sharding(wanted, List.of(), null);
        Map<String, Slots> owners = new HashMap<>();
        for (int shard = 0; shard < slots.length; shard++) {
            TestMember master = new TestMember(shard, 0).asMaster();
            TestMember replica = new TestMember(shard, 1);
            owners.put(master.name, new Slots(slots[shard]));
            master.shardState =
                    running(new ShardState.Node(master.name, null, shard, owners, 2 * wanted, Slots.NONE, 0));
            replica.shardState =
                    running(new ShardState.Node(replica.name, master.name, shard, Map.of(), 2 * wanted, Slots.NONE, 0));
            members.addAll(List.of(master, replica));
        }
    }

    static ShardState running(ShardState.Node node) {
        return new ShardState(null, node, ShardState.Work.NONE);
    }

    public TestMember member(int shard, int ordinal) {
        return members.get(2 * shard + ordinal);
    }

    public GroupSnapshot snapshot() {
        return new GroupSnapshot(
                1,
                Intents.afresh(restoring ? 0 : 6, TestMember.NOW.minusSeconds(3600))
                        .sharding(saved)
                        .build(),
                members.stream().map(member -> member.state(false)).toList(),
                requested,
                "",
                leading,
                new DataPlan(wanted, volumes, restoring, null),
                Duration.ofHours(1));
    }
}
