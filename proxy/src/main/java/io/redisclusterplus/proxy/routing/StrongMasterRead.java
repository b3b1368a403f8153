package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.ControlLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.resp.Reply;
import org.jspecify.annotations.Nullable;

/**
 * A read at the master under {@link Consistency#Strong}. A master that has been replaced answers reads as a replica,
 * before discovery knows. So it is asked for its role beside the read, and the reply is held until it has said.
 */
final class StrongMasterRead implements Exchange, ControlLink.Asker {
    private final PendingRequest request;
    private boolean decided;
    private boolean confirmed;
    private boolean silent;
    private @Nullable Reply held;

    StrongMasterRead(PendingRequest request) {
        this.request = request;
    }

    Exchange start(Backend master, long since) {
        master.control().ask(since, this);
        return this;
    }

    @Override
    public void answered(ControlLink.@Nullable Position position) {
        decided = true;
        silent = position == null;
        confirmed = position != null && position.master();
        Reply reply = held;
        if (reply != null) {
            try {
                replied(reply);
            } finally {
                reply.release();
            }
        }
    }

    @Override
    public void replied(Reply reply) {
        // A server that is busy with a script refuses the question and the read alike.
        if (confirmed || (silent && reply.isError())) {
            request.replied(reply);
        } else if (decided) {
            request.pipeline.unconfirmed(request, reply);
        } else {
            held = reply.keep();
        }
    }

    @Override
    public void lost() {
        request.lost();
    }
}
