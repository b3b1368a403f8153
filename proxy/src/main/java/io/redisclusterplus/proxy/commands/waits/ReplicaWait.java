package io.redisclusterplus.proxy.commands.waits;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.ExclusiveTask;
import io.redisclusterplus.proxy.routing.UnreportedWrites;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.topology.RedisInstance;
import io.redisclusterplus.proxy.topology.Ticks;
import org.jspecify.annotations.Nullable;

/**
 * WAIT. The server's own counts the writes of one connection and holds it, so it cannot run on a shared link. Instead,
 * replicas are counted by the offsets that they report.
 */
public final class ReplicaWait implements ExclusiveTask {
    /** After this long, WAIT makes do with the probes' usual pace. */
    private static final long HURRY_FOR = 200 * Ticks.MILLISECOND;

    private final Caller caller;
    private final long wanted;
    private final long millis;
    private final long startedAt;
    private boolean unblocked;
    private @Nullable Reply failure;

    private ReplicaWait(Caller caller, long wanted, long millis) {
        this.caller = caller;
        this.wanted = wanted;
        this.millis = millis;
        startedAt = caller.now();
    }

    /** The server checks the user's right and the arguments, on a WAIT for no replica, which returns at once. */
    public static void run(Caller caller, Command command, CommandSpec spec) {
        long wanted = command.count() == 3 ? command.number(1) : Command.NOT_A_NUMBER;
        long millis = command.count() == 3 ? command.number(2) : 0;
        Command check = wanted == Command.NOT_A_NUMBER ? command : Command.of("WAIT", "0", command.text(2, 32));
        caller.ifAccepted(check, spec, () -> caller.begin(new ReplicaWait(caller, wanted, millis)));
    }

    @Override
    public boolean advance() {
        UnreportedWrites writes = caller.writes.sinceWait;
        long waited = caller.now() - startedAt;
        boolean doubtful = writes.any(RedisInstance.WriteFate.DOUBTFUL);
        long count = doubtful || writes.any(RedisInstance.WriteFate.UNDECIDED) ? 0 : caller.writes.replicas();
        if (unblocked || doubtful || count >= wanted || (millis > 0 && waited / Ticks.MILLISECOND >= millis)) {
            caller.write(requireNonNullElse(failure, Reply.integer(count)));
            if (count >= wanted || doubtful) {
                writes.markReported();
            }
            return true;
        }
        if (waited < HURRY_FOR) {
            caller.context.discovery().refreshSoon(false);
        }
        caller.channel.park();
        return false;
    }

    @Override
    public boolean mayBlock() {
        return true;
    }

    @Override
    public void unblock(@Nullable Reply error) {
        unblocked = true;
        failure = error;
        caller.channel.wake();
    }
}
