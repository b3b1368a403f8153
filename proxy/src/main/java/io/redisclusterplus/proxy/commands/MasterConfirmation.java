package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A former master would run a transaction that only reads. Under Strong, it must first say that it is still master. */
final class MasterConfirmation {
    private final ClientSession session;
    private @Nullable Backend confirmed;
    private boolean asking;

    MasterConfirmation(ClientSession session) {
        this.session = session;
    }

    /** Says whether the commands may run there now. If not, the session is woken when there is news. */
    boolean allows(Backend master, List<CommandSpec> commands) {
        if (master == confirmed
                || !session.context.mustConfirmMaster()
                || commands.stream().noneMatch(spec -> spec.readsData() || spec.isScript())
                || commands.stream().anyMatch(spec -> spec.effect() == CommandSpec.Effect.WRITES)) {
            return true;
        }
        if (!asking) {
            asking = true;
            long now = session.context.batcher().now();
            master.control().ask(now, position -> {
                asking = false;
                if (position != null && position.master()) {
                    confirmed = master;
                } else {
                    session.connections.noteBounce(master, null, false, now);
                    session.connections.backOff(3);
                }
                session.client.wake();
            });
        }
        return false;
    }
}
