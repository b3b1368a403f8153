package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.resp.Reply;
import org.jspecify.annotations.Nullable;

/** Work that has a session to itself: earlier requests are answered before it starts, and later ones wait. */
public interface ExclusiveTask {
    /** Does what can be done now, and says whether it is finished. If not, it has arranged to wake the session. */
    boolean advance();

    /** Whether the task may take as long as the client likes, as WAIT does. */
    default boolean mayBlock() {
        return false;
    }

    /** Ends a task that {@link #mayBlock} at its next step: as if its time were up, or with that error. */
    default void unblock(@Nullable Reply error) {}
}
