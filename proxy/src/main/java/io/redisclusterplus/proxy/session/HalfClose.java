package io.redisclusterplus.proxy.session;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.ShardRoute;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.routing.PendingRequest;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A client that has closed its side of the connection, and whose next command may block. It must not pop an element
 * that comes later, since it may be gone. It may still be reading, and want one that is there already.
 */
public final class HalfClose {
    private final Caller caller;
    private @Nullable PendingRequest lookedFor;

    public HalfClose(Caller caller) {
        this.caller = caller;
    }

    /** Closes the client if it would wait for anything that others do. */
    public void settle() {
        PendingRequest first = caller.pipeline.first();
        if (caller.hasBlockingTask()) {
            caller.channel.hangUp();
        } else if (first != null && first.blocking && !first.hungUp) {
            if (caller.pipeline.blocked() == null) {
                lookAhead(first);
            } else {
                // The server does with the link what it would do with the client's own connection.
                first.hungUp = true;
                requireNonNull(caller.links.leased()).hangUp();
            }
        }
    }

    /**
     * Asks on the shared link whether the keys exist, while the request's own link is still being opened. The shared
     * one is ahead of what others push from now on.
     */
    private void lookAhead(PendingRequest request) {
        ShardRoute route = caller.backends().route(request.slot);
        if (request.hasBounced() || !route.masterAnswers(caller.now())) {
            caller.channel.hangUp();
            return;
        }
        BackendLink link = requireNonNull(route.master()).shared(caller.profile());
        List<String> keys = IntStream.of(request.spec.keys(request.command))
                .mapToObj(request.command::text)
                .toList();
        if (request != lookedFor
                && link != null
                && link.isReady()
                && !keys.isEmpty()
                && request.command.length() < 1 << 16) {
            lookedFor = request;
            link.send(
                    Command.of(Stream.concat(Stream.of("EXISTS"), keys.stream()).toList()), Exchange.of(reply -> {
                        if (reply.type() == ':'
                                && reply.number() == 0
                                && !request.hungUp
                                && caller.pipeline.first() == request) {
                            caller.channel.hangUp();
                        }
                    }));
        }
    }
}
