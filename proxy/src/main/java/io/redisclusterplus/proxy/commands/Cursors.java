package io.redisclusterplus.proxy.commands;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Route;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.Request;
import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * SCAN, HSCAN, SSCAN and ZSCAN. A server's cursor means nothing to another process, whose hashes are seeded
 * differently. So the client's cursor says which process gave it:
 *
 * <pre>
 *  62        47 46     38 37                 0
 * | process tag | shard  | the server's cursor |
 * </pre>
 *
 * After a failover the tag no longer fits, and the scan starts again. It then repeats keys, which SCAN may, but misses
 * none. The proxy remembers nothing, so any proxy can go on with any cursor.
 */
final class Cursors {
    private static final int SHARD_SHIFT = 38;
    private static final int TAG_SHIFT = 47;
    private static final int MAX_SHARDS = 1 << (TAG_SHIFT - SHARD_SHIFT);

    private final Session session;
    private final Request request;
    private final boolean keyspace;
    private final int word;
    private final long given;
    private int shard;

    private Cursors(Session session, Request request, int word) {
        this.session = session;
        this.request = request;
        this.word = word;
        keyspace = word == 1;
        given = request.command.number(word);
    }

    static Request scan(Session session, Request request) {
        int word = place(request.spec);
        if (word < request.command.count() && request.command.number(word) >= 0) {
            new Cursors(session, request, word).aim();
        }
        return request;
    }

    static boolean isTagged(Command command, CommandSpec spec) {
        return place(spec) < command.count() && command.number(place(spec)) >> TAG_SHIFT > 0;
    }

    private static int place(CommandSpec spec) {
        return spec.name().equals("scan") ? 1 : 2;
    }

    private void aim() {
        if (keyspace) {
            List<Route> routes = session.context.backends().routes();
            int named = (int) (given >> SHARD_SHIFT) % MAX_SHARDS;
            shard = named < routes.size() ? named : 0;
            request.slot = routes.get(shard).firstSlot();
        }
        request.sender = (link, same) -> {
            List<String> words = request.command.words();
            words.set(word, Long.toString(fits(link.backend()) ? given & ((1L << SHARD_SHIFT) - 1) : 0));
            link.send(Command.of(words), request);
        };
        request.receiver = this::translate;
    }

    /** A cursor without a tag is the server's own, from inside a transaction. */
    private boolean fits(Backend server) {
        return given >> TAG_SHIFT == 0 || given >> TAG_SHIFT == tag(server);
    }

    private static long tag(@Nullable Backend server) {
        return server == null ? 0 : Math.floorMod(server.member().runId().hashCode(), 0xffff) + 1;
    }

    private void translate(Reply reply) {
        if (reply.isError()) {
            session.out.write(reply);
            return;
        }
        List<Reply> parts = reply.elements();
        long own = Long.parseUnsignedLong(parts.getFirst().text());
        if (own >>> SHARD_SHIFT != 0 || session.context.backends().routes().size() > MAX_SHARDS) {
            session.out.write(
                    CommandDispatcher.unsupported(request.spec, " over 512 shards, or with cursors of over 38 bits"));
            return;
        }
        session.out.write(Reply.raw("*2\r\n" + Reply.bulk(Long.toString(next(own)), 2)));
        session.out.write(parts.get(1));
    }

    private long next(long own) {
        List<Route> routes = session.context.backends().routes();
        Backend server = requireNonNull(request.sentTo);
        if (shard > 0 && !fits(server)) {
            // The shards may be in another order now.
            return pack(routes.getFirst().master(), 0, 0) | 1L << TAG_SHIFT;
        }
        if (own != 0) {
            return pack(server, shard, own);
        }
        return keyspace && shard + 1 < routes.size()
                ? pack(routes.get(shard + 1).master(), shard + 1, 0)
                : 0;
    }

    private static long pack(@Nullable Backend server, long shard, long own) {
        return tag(server) << TAG_SHIFT | shard << SHARD_SHIFT | own;
    }
}
