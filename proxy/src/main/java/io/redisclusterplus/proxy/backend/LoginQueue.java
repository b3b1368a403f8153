package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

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
        if (oldest != null) {
            List<Exchange> all = oldest.getValue();
            Consumer<Reply> receiver = reply -> all.forEach(exchange -> exchange.replied(reply));
            send.accept(Command.of(oldest.getKey()), Exchange.of(receiver, () -> all.forEach(Exchange::lost)));
        }
    }

    /** The link has closed. */
    void lost() {
        while (!waiting.isEmpty()) {
            next((command, exchange) -> exchange.lost());
        }
    }
}
