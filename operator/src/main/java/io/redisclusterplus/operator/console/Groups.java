package io.redisclusterplus.operator.console;

import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.forecast.rehash.Outlook;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** What this operator pod knows of its groups. Asking costs no request to anybody. */
public interface Groups {
    List<RedisClusterPlus> all();

    Optional<Group> find(String namespace, String name);

    /** One group at one moment. History and outlook are those of {@code shard}, where there are shards. */
    record Group(
            RedisClusterPlus resource,
            GroupSnapshot snapshot,
            OptionalInt shard,
            History history,
            Optional<Outlook> outlook) {}
}
