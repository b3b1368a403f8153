package io.redisclusterplus.proxy.commands;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.ShardRoute;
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
    private final ClientSession session;
    private @Nullable PendingRequest lookedFor;

    HalfClose(ClientSession session) {
        this.session = session;
    }

    /** Closes the client if it would wait for anything that others do. */
    public void settle() {
        PendingRequest first = session.pipeline.first();
        if (session.hasBlockingTask()) {
            session.client.hangUp();
        } else if (first != null && first.blocking && !first.hungUp) {
            if (session.pipeline.blocked() == null) {
                lookAhead(first);
            } else {
                // The server does with the link what it would do with the client's own connection.
                first.hungUp = true;
                requireNonNull(session.connections.leased()).hangUp();
            }
        }
    }

    /** Its link is still being opened. The shared one is open, and is ahead of what others push from now on. */
    private void lookAhead(PendingRequest request) {
        ShardRoute route = session.context.backends().route(request.slot);
        if (request.hasBounced()
                || !route.masterAnswers(session.context.batcher().now())) {
            session.client.hangUp();
            return;
        }
        BackendLink link = requireNonNull(route.master()).shared(session.connections.profile());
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
                                && session.pipeline.first() == request) {
                            session.client.hangUp();
                        }
                    }));
        }
    }
}
