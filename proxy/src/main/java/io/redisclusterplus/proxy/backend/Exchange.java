package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.resp.Reply;

/** Awaits a server's reply. Exactly one of its methods is called for each command that was sent. */
public interface Exchange {
    /** For a command whose reply does not matter. */
    Exchange IGNORED = new Exchange() {
        @Override
        public void replied(Reply reply) {}

        @Override
        public void lost() {}
    };

    /** The reply is valid only during the call, unless it is kept. */
    void replied(Reply reply);

    /** The connection ended first. The server may or may not have run the command. */
    void lost();
}
