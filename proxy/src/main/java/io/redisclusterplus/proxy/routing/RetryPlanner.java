package io.redisclusterplus.proxy.routing;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.ServerRefusal;
import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides, once nothing of a pipeline is in flight, which of its requests are sent again.
 *
 * <ul>
 *   <li>What bounced is sent again, in order, until the session's patience ends.
 *   <li>Not so a write that a later one has overtaken. It gets the server's error, as it would without a proxy.
 *   <li>A read that was answered behind a bounced write has missed that write, and is sent again too.
 *   <li>A read whose master could not be confirmed keeps its reply if a later write succeeded, which proves it.
 * </ul>
 *
 * A redirection is about one key, and the commands behind it that have that key are redirected with it. So it neither
 * is overtaken nor spoils a read.
 */
final class RetryPlanner {
    /** A read that bounces from replicas goes to the master after that, unless there is none. */
    private static final int MAX_AT_REPLICAS = 3;

    private RetryPlanner() {}

    static void plan(@Nullable PendingRequest head, SessionLinks links) {
        List<PendingRequest> all = new ArrayList<>();
        for (PendingRequest request = head; request != null; request = request.next) {
            all.add(request);
        }
        Set<Integer> writtenLater = new HashSet<>();
        boolean masterLater = false;
        for (PendingRequest request : all.reversed()) {
            if (request.state == PendingRequest.State.BOUNCED && request.reply != null && masterLater) {
                request.state = PendingRequest.State.DONE;
            } else if (request.state == PendingRequest.State.BOUNCED) {
                failIfHopeless(request, writtenLater.contains(request.slot), links);
            } else if (wasAnswered(request)
                    && request.spec.mayWrite()
                    && !requireNonNull(request.reply).isError()) {
                writtenLater.add(request.slot);
                masterLater |= request.spec.effect() == CommandSpec.Effect.WRITES;
            }
        }
        renew(all, links);
    }

    private static void failIfHopeless(PendingRequest request, boolean overtaken, SessionLinks links) {
        request.dropReply();
        ServerRefusal refusal = request.refusal;
        boolean misordered = overtaken
                && request.spec.mayWrite()
                && refusal != null
                && refusal.kind() == ServerRefusal.Kind.UNAVAILABLE;
        if (misordered
                || (request.attempts > 0
                        && links.isOutOfPatience()
                        && (!request.sentToReplica() || request.attempts > MAX_AT_REPLICAS))) {
            request.finish(links.finalError(refusal));
        }
    }

    private static void renew(List<PendingRequest> all, SessionLinks links) {
        Map<Integer, ServerRefusal.Kind> missedWrites = new HashMap<>();
        int backOff = 0;
        for (PendingRequest request : all) {
            ServerRefusal refusal = request.refusal;
            if (request.state == PendingRequest.State.BOUNCED) {
                request.state = PendingRequest.State.NEW;
                boolean redirected = refusal != null && refusal.redirects();
                if (refusal != null && !redirected && request.spec.mayWrite()) {
                    missedWrites.put(request.slot, refusal.kind());
                }
                backOff = Math.max(
                        backOff, redirected || request.sentToReplica() ? request.attempts - 2 : request.attempts);
            } else if (wasAnswered(request) && isSpoiled(request, missedWrites.get(request.slot))) {
                request.dropReply();
                request.state = PendingRequest.State.NEW;
            }
        }
        links.backOff(backOff);
    }

    /** A script that a replica ran has only read. */
    private static boolean isSpoiled(PendingRequest request, ServerRefusal.@Nullable Kind missed) {
        return missed != null
                && (!request.spec.mayWrite() || (request.spec.isScript() && missed == ServerRefusal.Kind.DEMOTED));
    }

    @SuppressWarnings("ReferenceEquality") // That very constant, not a reply that reads the same.
    private static boolean wasAnswered(PendingRequest request) {
        return request.state == PendingRequest.State.DONE
                && request.sentTo != null
                && request.reply != Pipeline.UNKNOWN_FATE;
    }
}
