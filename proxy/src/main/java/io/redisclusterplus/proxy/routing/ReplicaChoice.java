package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.ShardRoute;
import org.jspecify.annotations.Nullable;

/** Keeps a run of one client's reads on one member, which costs less than to scatter it. */
final class ReplicaChoice {
    private static final int READS_PER_CHOICE = 32;

    private @Nullable ShardRoute route;
    private @Nullable BackendLink link;
    private int readsLeft;

    /** Counts one read against the choice, and says whether it may still go there. */
    boolean holdsFor(ShardRoute wanted) {
        return wanted == route && --readsLeft > 0 && (link == null || link.isReady());
    }

    /** With a null link, the reads go to the master. */
    void make(ShardRoute chosenFor, @Nullable BackendLink chosen) {
        route = chosenFor;
        link = chosen;
        readsLeft = READS_PER_CHOICE;
    }

    @Nullable
    BackendLink link() {
        return link;
    }

    void forget() {
        route = null;
    }
}
