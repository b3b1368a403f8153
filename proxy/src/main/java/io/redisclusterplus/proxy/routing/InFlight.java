package io.redisclusterplus.proxy.routing;

import java.util.HashMap;
import java.util.Map;

/** Counts what one client has in flight, as far as that decides whether its next request may go. */
final class InFlight {
    /** By slot, the commands with several keys. */
    private final Map<Integer, Integer> withSeveralKeys = new HashMap<>();

    private int all;
    private int writes;
    private int readsOffMaster;

    void count(Request request, int change) {
        all += change;
        if (request.spec.mayWrite()) {
            writes += change;
        }
        if (request.source != Request.Source.MASTER) {
            readsOffMaster += change;
        }
        if (request.severalKeys) {
            withSeveralKeys.merge(request.slot, change, (old, more) -> old + more == 0 ? null : old + more);
        }
    }

    boolean isEmpty() {
        return all == 0;
    }

    boolean hasWrites() {
        return writes > 0;
    }

    /** While a slot moves, a command with several keys can get TRYAGAIN, and a later write must not overtake it. */
    boolean holdsBack(Request next) {
        return next.spec.mayWrite()
                && (readsOffMaster > 0 || (!withSeveralKeys.isEmpty() && withSeveralKeys.containsKey(next.slot)));
    }
}
