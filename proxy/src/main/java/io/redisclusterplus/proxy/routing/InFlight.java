package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.HashMap;
import java.util.Map;

/** Counts what one client has in flight, as far as that decides whether its next request may go. */
final class InFlight {
    /** By slot, the commands with several keys. */
    private final Map<Integer, Integer> withSeveralKeys = new HashMap<>();

    private int all;
    private int writes;
    private int readsOffMaster;
    private int readsToConfirm;

    void count(PendingRequest request, int change) {
        all += change;
        if (request.spec.mayWrite()) {
            writes += change;
        }
        if (request.source == PendingRequest.Source.CONFIRMED_MASTER) {
            readsToConfirm += change;
        } else if (request.source != PendingRequest.Source.MASTER) {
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

    /**
     * A write must not overtake a read that may be sent again, nor a command with several keys, which can get TRYAGAIN
     * while its slot moves. A read at the master is not sent again once a later command has surely written there.
     */
    boolean holdsBack(PendingRequest next) {
        return next.spec.mayWrite()
                && (readsOffMaster > 0
                        || (readsToConfirm > 0 && next.spec.effect() != CommandSpec.Effect.WRITES)
                        || (!withSeveralKeys.isEmpty() && withSeveralKeys.containsKey(next.slot)));
    }
}
