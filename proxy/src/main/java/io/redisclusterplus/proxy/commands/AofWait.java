package io.redisclusterplus.proxy.commands;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.ShardRoute;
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
final class AofWait {
    private static final String MARKER = "rcp-proxy:waitaof:";

    private final ClientSession session;
    private final Command command;
    private final CommandSpec spec;
    private final UnreportedWrites writes;
    private final Deque<ShardRoute> shards = new ArrayDeque<>();
    private long startedAt;
    private long local = 1;
    private long replicas = Long.MAX_VALUE;
    private @Nullable Reply markerFailure;

    private AofWait(ClientSession session, Command command, CommandSpec spec) {
        this.session = session;
        this.command = Command.of(command.words());
        this.spec = spec;
        writes = session.writes.sinceAofWait();
    }

    static void run(ClientSession session, Command command, CommandSpec spec) {
        if (command.count() != 4 || command.number(3) < 0) {
            // The server is sure to refuse it, and has the right words.
            session.pipeline.add(new PendingRequest(session.pipeline, command, spec));
            return;
        }
        AofWait wait = new AofWait(session, command, spec);
        session.ifAccepted(Command.of("WAITAOF", "0", "0", "0"), spec, wait::start);
    }

    private void start() {
        startedAt = session.context.batcher().now();
        writes.routes().forEach(shards::add);
        askNext();
    }

    private void askNext() {
        ShardRoute shard = shards.remove();
        long timeout = command.number(3);
        long left = timeout == 0
                ? 0
                : Math.max(1, timeout - (session.context.batcher().now() - startedAt) / Ticks.MILLISECOND);
        Command marker = markerOn(shard);
        PendingRequest request = CommandDispatcher.lease(new PendingRequest(
                session.pipeline, Command.of("WAITAOF", command.text(1), command.text(2), Long.toString(left)), spec));
        request.slot = shard.firstSlot();
        request.blocking = true;
        request.counted = false;
        request.sender = (link, exchange) -> {
            markerFailure = null;
            if (session.writes.lastAt() > 0) {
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
        session.pipeline.add(request.byItself(this::collect));
    }

    private Command markerOn(ShardRoute shard) {
        Backends backends = session.context.backends();
        return IntStream.range(0, 20 * HashSlot.COUNT)
                .mapToObj(number -> Command.of(MARKER + number))
                .filter(key -> !backends.isCluster()
                        || backends.route(HashSlot.of(key, 0)).master() == shard.master())
                .findFirst()
                .orElse(Command.of(MARKER));
    }

    private void collect(Reply reply) {
        if (reply.isError() || markerFailure != null) {
            session.out.write(reply.isError() ? reply : requireNonNull(markerFailure));
            return;
        }
        local = Math.min(local, reply.elements().getFirst().number());
        replicas = Math.min(replicas, reply.elements().getLast().number());
        if (shards.isEmpty()) {
            session.begin(this::finish);
        } else {
            askNext();
        }
    }

    /** Writes that a former master took count only once it is known that its successor has them. */
    private boolean finish() {
        long waited = session.context.batcher().now() - startedAt;
        boolean undecided = writes.any(RedisInstance.WriteFate.UNDECIDED);
        if (undecided
                && (command.number(3) == 0
                        ? waited < session.context.policy().timeout()
                        : waited / Ticks.MILLISECOND < command.number(3))) {
            session.client.park();
            return false;
        }
        boolean lost = undecided || writes.any(RedisInstance.WriteFate.DOUBTFUL);
        if (!undecided && (lost || (local >= command.number(1) && replicas >= command.number(2)))) {
            writes.markReported();
        }
        session.out.write(Reply.raw("*2\r\n:" + (lost ? 0 : local) + "\r\n:" + (lost ? 0 : replicas) + "\r\n"));
        return true;
    }
}
