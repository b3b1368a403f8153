package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.BiConsumer;

/**
 * The commands that wait for a link that carries logins, which takes one at a time.
 *
 * <p>From Redis 7.2 on, a server leaves its refusal of a login out while it has an earlier reply to send. In a
 * pipeline, the next reply would then pass for that login's, and admit the client. Equal commands that wait together
 * are sent once, after the last of them came, so a crowd of clients with one password costs no more round trips than
 * two.
 */
final class LoginQueue {
    private final SequencedMap<List<String>, List<Exchange>> waiting = new LinkedHashMap<>();

    void add(Command command, Exchange exchange) {
        waiting.computeIfAbsent(command.words(), words -> new ArrayList<>()).add(exchange);
    }

    /** Takes the oldest command out, if there is one, with an exchange that stands for all that sent it. */
    void next(BiConsumer<Command, Exchange> send) {
        Map.Entry<List<String>, List<Exchange>> oldest = waiting.pollFirstEntry();
        if (oldest == null) {
            return;
        }
        send.accept(Command.of(oldest.getKey()), new Exchange() {
            @Override
            public void replied(Reply reply) {
                oldest.getValue().forEach(exchange -> exchange.replied(reply));
            }

            @Override
            public void lost() {
                oldest.getValue().forEach(Exchange::lost);
            }
        });
    }

    /** The link has closed. */
    void lost() {
        while (!waiting.isEmpty()) {
            next((command, exchange) -> exchange.lost());
        }
    }
}
