package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.redis.Info;
import io.redisclusterplus.wire.Assignment;
import org.jspecify.annotations.Nullable;

/**
 * What one turn of the member's loop saw.
 *
 * @param applied the assignment it had carried out before it looked
 * @param info null when no Redis is there
 */
record View(
        @Nullable Assignment applied,
        @Nullable Info info,
        boolean writable,
        boolean ready,
        boolean seesMaster,
        long lagBytes,
        @Nullable String problem) {

    static final View NOTHING = new View(null, null, false, false, false, 0, null);
}
