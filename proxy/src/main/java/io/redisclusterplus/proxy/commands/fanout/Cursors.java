package io.redisclusterplus.proxy.commands.fanout;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.ShardRoute;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * SCAN, HSCAN, SSCAN and ZSCAN. A server's cursor means nothing to another process, whose hashes are seeded
 * differently. So the client's cursor says which process gave it, in the 53 bits that a double holds exactly:
 *
 * <pre>
 *  52        41 40                  k k-1   0
 * | process tag | the server's cursor | shard |
 * </pre>
 *
 * The shard takes as few bits as the number of shards needs. After a failover, or a change of that width, the tag no
 * longer fits and the scan starts again. It then repeats keys, which SCAN may, but misses none. The proxy remembers
 * nothing, so any proxy can go on with any cursor.
 *
 * <p>A cursor with nothing from bit 47 is the server's own, from inside a transaction.
 */
public final class Cursors {
    private static final int TAG_SHIFT = 41;
    private static final int TAGS = 1 << 12;
    private static final int OWN_BITS = 47;

    /** Tags start here, so that no tagged cursor passes for a server's own. */
    private static final int FIRST_TAG = 1 << (OWN_BITS - TAG_SHIFT);

    private static final int MAX_SHARDS = 512;

    private final Caller caller;
    private final PendingRequest request;
    private final boolean keyspace;
    private final int word;
    private final long given;
    private int shard;
    private long own;

    /** The process that {@code own} is of; null if any will do. */
    private @Nullable Backend server;

    private Cursors(Caller caller, PendingRequest request, int word) {
        this.caller = caller;
        this.request = request;
        this.word = word;
        keyspace = word == 1;
        given = request.command.number(word);
    }

    public static PendingRequest scan(Caller caller, PendingRequest request) {
        int word = place(request.spec);
        if (word < request.command.count() && request.command.number(word) >= 0) {
            new Cursors(caller, request, word).aim();
        }
        return request;
    }

    public static boolean isTagged(Command command, CommandSpec spec) {
        return place(spec) < command.count() && command.number(place(spec)) >> OWN_BITS > 0;
    }

    private static int place(CommandSpec spec) {
        return spec.name().equals("scan") ? 1 : 2;
    }

    /** The shards that the scan goes through. */
    private List<ShardRoute> routes() {
        Backends backends = caller.backends();
        return keyspace ? backends.routes() : List.of(backends.route(request.slot));
    }

    private int shardBits() {
        return Integer.SIZE - Integer.numberOfLeadingZeros(routes().size() - 1);
    }

    private void aim() {
        decode();
        if (keyspace) {
            request.slot = routes().get(shard).firstSlot();
        }
        request.sender = (link, exchange) -> {
            List<String> words = request.command.words();
            words.set(word, Long.toString(server == null || server == link.backend() ? own : 0));
            link.send(Command.of(words), exchange);
        };
        request.receiver = this::translate;
    }

    /** A cursor that fits no process leaves it at the start. */
    private void decode() {
        int named = (int) (given & ((1 << shardBits()) - 1));
        Backend process = masterOf(named);
        if (given >> OWN_BITS == 0) {
            own = given;
        } else if (process != null && given >> TAG_SHIFT == tag(process)) {
            server = process;
            shard = named;
            own = (given & ((1L << TAG_SHIFT) - 1)) >> shardBits();
        }
    }

    private @Nullable Backend masterOf(int index) {
        return index < routes().size() ? routes().get(index).master() : null;
    }

    private long tag(@Nullable Backend process) {
        int hash = process == null ? 0 : process.instance().runId().hashCode();
        return Math.floorMod((long) hash + shardBits(), (long) TAGS - FIRST_TAG) + FIRST_TAG;
    }

    private void translate(Reply reply) {
        if (reply.isError()) {
            caller.write(reply);
            return;
        }
        List<Reply> parts = reply.elements();
        long cursor = Long.parseUnsignedLong(parts.getFirst().text());
        if (cursor >>> (TAG_SHIFT - shardBits()) != 0 || routes().size() > MAX_SHARDS) {
            caller.write(CommandErrors.unsupported(
                    request.spec, " over 512 shards, or with cursors of over " + (TAG_SHIFT - shardBits()) + " bits"));
            return;
        }
        caller.write(Reply.raw("*2\r\n" + Reply.bulk(Long.toString(next(cursor)), 2)));
        caller.write(parts.get(1));
    }

    private long next(long cursor) {
        Backend asked = requireNonNull(request.sentTo);
        if (shard > 0 && asked != server) {
            // The shards may be in another order now.
            return pack(masterOf(0), 0, 0);
        }
        if (cursor != 0) {
            return pack(asked, shard, cursor);
        }
        return shard + 1 < routes().size() ? pack(masterOf(shard + 1), shard + 1, 0) : 0;
    }

    private long pack(@Nullable Backend process, int index, long cursor) {
        return tag(process) << TAG_SHIFT | cursor << shardBits() | index;
    }
}
