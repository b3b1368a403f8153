package io.redisclusterplus.proxy.commands.waits;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.ShardRoute;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.routing.UnreportedWrites;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.HashSlot;
import io.redisclusterplus.proxy.topology.RedisInstance;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * WAITAOF. The server's own waits for the last write of the connection that asks, and the client's writes went over
 * others. So on a link of its own, a marker is written and deleted first, which follows them in the log. The shards
 * that the client wrote to are asked in turn, and the least counts are the answer.
 */
public final class AofWait {
    private static final String MARKER = "rcp-proxy:waitaof:";

    private final Caller caller;
    private final Command command;
    private final CommandSpec spec;
    private final UnreportedWrites writes;
    private final Deque<ShardRoute> shards = new ArrayDeque<>();
    private long startedAt;
    private long local = 1;
    private long replicas = Long.MAX_VALUE;
    private @Nullable Reply markerFailure;

    private AofWait(Caller caller, Command command, CommandSpec spec) {
        this.caller = caller;
        this.command = Command.of(command.words());
        this.spec = spec;
        writes = caller.writes.sinceAofWait;
    }

    public static void run(Caller caller, Command command, CommandSpec spec) {
        if (command.count() != 4 || command.number(3) < 0) {
            caller.leaveToServer(command, spec);
            return;
        }
        AofWait wait = new AofWait(caller, command, spec);
        caller.ifAccepted(Command.of("WAITAOF", "0", "0", "0"), spec, wait::start);
    }

    private void start() {
        startedAt = caller.now();
        writes.routes().forEach(shards::add);
        askNext();
    }

    private void askNext() {
        ShardRoute shard = shards.remove();
        long timeout = command.number(3);
        long left = timeout == 0 ? 0 : Math.max(1, timeout - (caller.now() - startedAt) / Ticks.MILLISECOND);
        Command marker = markerOn(shard);
        Command wait = Command.of("WAITAOF", command.text(1), command.text(2), Long.toString(left));
        PendingRequest request = caller.keyless(wait, spec).onLeasedLink();
        request.slot = shard.firstSlot();
        request.blocking = true;
        request.counted = false;
        request.sender = (link, exchange) -> {
            markerFailure = null;
            if (caller.writes.lastAt() > 0) {
                link.send(
                        Command.of("SET", marker.text(0), "", "PX", "60000"),
                        Exchange.of(reply -> markerFailure = reply.isError()
                                ? Reply.error(reply.text() + " (rcp-proxy writes and deletes the key " + marker.text(0)
                                        + " for WAITAOF)")
                                : null));
                link.send(Command.of("DEL", marker.text(0)), Exchange.IGNORED);
            }
            link.send(request.command, exchange);
        };
        caller.send(request.byItself(this::collect));
    }

    private Command markerOn(ShardRoute shard) {
        Backends backends = caller.backends();
        return IntStream.range(0, 20 * HashSlot.COUNT)
                .mapToObj(number -> Command.of(MARKER + number))
                .filter(key -> !backends.isCluster()
                        || backends.route(HashSlot.of(key, 0)).master() == shard.master())
                .findFirst()
                .orElse(Command.of(MARKER));
    }

    private void collect(Reply reply) {
        if (reply.isError() || markerFailure != null) {
            caller.write(reply.isError() ? reply : requireNonNull(markerFailure));
            return;
        }
        local = Math.min(local, reply.elements().getFirst().number());
        replicas = Math.min(replicas, reply.elements().getLast().number());
        if (shards.isEmpty()) {
            caller.begin(this::finish);
        } else {
            askNext();
        }
    }

    /** Writes that a former master took count only once it is known that its successor has them. */
    private boolean finish() {
        long waited = caller.now() - startedAt;
        boolean undecided = writes.any(RedisInstance.WriteFate.UNDECIDED);
        if (undecided
                && (command.number(3) == 0
                        ? waited < caller.context.policy().timeout()
                        : waited / Ticks.MILLISECOND < command.number(3))) {
            caller.channel.park();
            return false;
        }
        boolean lost = undecided || writes.any(RedisInstance.WriteFate.DOUBTFUL);
        if (!undecided && (lost || (local >= command.number(1) && replicas >= command.number(2)))) {
            writes.markReported();
        }
        caller.write(Reply.raw("*2\r\n:" + (lost ? 0 : local) + "\r\n:" + (lost ? 0 : replicas) + "\r\n"));
        return true;
    }
}
