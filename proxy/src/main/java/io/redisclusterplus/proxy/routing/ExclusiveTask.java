package io.redisclusterplus.proxy.routing;

/** Work that has a session to itself: earlier requests are answered before it starts, and later ones wait. */
public interface ExclusiveTask {
    /** Does what can be done now, and says whether it is finished. If not, it has arranged to wake the session. */
    boolean advance();

    /** Whether it may take as long as the client likes. */
    default boolean mayBlock() {
        return false;
    }
}
