package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.resp.Reply;
import java.util.function.Consumer;

/** Awaits a server's reply. Exactly one of its methods is called for each command that was sent. */
public interface Exchange {
    /** Drops the reply. */
    Exchange IGNORED = of(reply -> {});

    /** Passes the reply on, and does nothing if the link is lost. */
    static Exchange of(Consumer<Reply> receiver) {
        return of(receiver, () -> {});
    }

    static Exchange of(Consumer<Reply> receiver, Runnable onLoss) {
        return new Exchange() {
            @Override
            public void replied(Reply reply) {
                receiver.accept(reply);
            }

            @Override
            public void lost() {
                onLoss.run();
            }
        };
    }

    /** The reply is valid only during the call, unless it is kept. */
    void replied(Reply reply);

    /** The connection ended first. The server may or may not have run the command. */
    void lost();
}
