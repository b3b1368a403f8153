package io.redisclusterplus.sync.settings;

import io.redisclusterplus.redis.Info;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a member is at present, as far as its settings depend on that.
 *
 * @param own what its Redis says of itself
 * @param servesReads it answers reads even while it has no link to a master
 * @param followed the last master that it saw was another member
 * @param maxmemoryBasis that of the {@code maxmemory} in force, or null if this process has been given none
 */
public record Role(
        Info own,
        boolean servesReads,
        boolean followed,
        @Nullable String maxmemoryBasis) {
    static final Role UNKNOWN = new Role(new Info(Map.of()), false, false, null);

    Role servingReads(boolean serves) {
        return new Role(own, serves, followed, maxmemoryBasis);
    }
}
