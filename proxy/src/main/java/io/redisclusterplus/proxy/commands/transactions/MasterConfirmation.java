package io.redisclusterplus.proxy.commands.transactions;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A former master would run a transaction that only reads. Under Strong, it must first say that it is still master. */
final class MasterConfirmation {
    private final Caller caller;
    private @Nullable Backend confirmed;
    private boolean asking;

    MasterConfirmation(Caller caller) {
        this.caller = caller;
    }

    /** Says whether the commands may run there now. If not, the session is woken when there is news. */
    boolean allows(Backend master, List<CommandSpec> commands) {
        if (master == confirmed
                || !caller.context.mustConfirmMaster()
                || commands.stream().noneMatch(spec -> spec.readsData() || spec.isScript())
                || commands.stream().anyMatch(spec -> spec.effect() == CommandSpec.Effect.WRITES)) {
            return true;
        }
        if (!asking) {
            asking = true;
            long now = caller.now();
            master.control().ask(now, position -> {
                asking = false;
                if (position != null && position.master()) {
                    confirmed = master;
                } else {
                    caller.links.noteBounce(master, null, false, now);
                    caller.links.backOff(3);
                }
                caller.channel.wake();
            });
        }
        return false;
    }
}
