package io.redisclusterplus.proxy.routing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.Link;
import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.backend.Refusal;
import io.redisclusterplus.proxy.backend.Route;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A client's requests, from when they are read until they are answered.
 *
 * <p>Replies go out in the order of the requests. These rules make the commands take effect in that order too, although
 * they travel over several links:
 *
 * <ul>
 *   <li>All writes to a shard use one link. While any is in flight, reads follow them to the master.
 *   <li>A write waits for earlier reads at replicas, which could otherwise see it.
 *   <li>When a slot's master changes, all that is in flight is awaited before anything goes to the new one.
 *   <li>When a request bounces, all that is in flight is awaited, and {@link RetryPlanner} decides what is sent again.
 * </ul>
 *
 * A write is sent again only after a server has said that it did not run it.
 */
public final class Pipeline {
    public static final Reply UNKNOWN_FATE = Reply.error(
            "ERR rcp-proxy lost the server before it answered," + " so this command may or may not have been run");

    private static final Command ASKING = Command.of("ASKING");
    private static final int MAX_WINDOW = 512;
    private static final int WINDOW_BYTES = 1 << 20;

    private final ClientChannel client;
    private final Outbox out;
    private final WriteTracker written;
    private final LoopContext context;
    private final BackendConnections connections;
    private final ReplicaChoice choice = new ReplicaChoice();
    /** By slot, how many commands with several keys are in flight. */
    private final Map<Integer, Integer> withSeveralKeys = new HashMap<>();

    private @Nullable Request head;
    private @Nullable Request tail;
    private @Nullable Request unsent;
    private int size;
    private long bytes;

    /** How many requests may be unanswered. It is small for a client whose replies are large. */
    private int window = 4;

    private int inFlight;
    private int writes;
    private int replicaReads;

    private int epoch;
    private boolean recovering;

    public Pipeline(
            ClientChannel client,
            Outbox out,
            LoopContext context,
            BackendConnections connections,
            WriteTracker written) {
        this.client = client;
        this.out = out;
        this.written = written;
        this.context = context;
        this.connections = connections;
    }

    long now() {
        return context.batcher().now();
    }

    /** Gives the proxy's own reply, in its turn. */
    public void answer(Reply reply) {
        if (isEmpty()) {
            out.write(reply);
        } else {
            add(Request.answered(this, reply));
        }
    }

    public boolean isEmpty() {
        return head == null;
    }

    public boolean hasRoom() {
        return tail == null || (size < window && bytes < WINDOW_BYTES && !tail.alone);
    }

    /** The only request, if the server is holding it at the client's wish. */
    @Nullable
    public Request blocked() {
        return head != null && head.blocking && head.state == Request.State.SENT ? head : null;
    }

    public void add(Request request) {
        if (tail == null) {
            head = request;
        } else {
            tail.next = request;
        }
        tail = request;
        size++;
        bytes += request.command.length();
        if (unsent == null) {
            unsent = request;
        }
    }

    /** Sends what may be sent, and says whether that was everything. */
    public boolean dispatch() {
        if (recovering) {
            if (inFlight > 0) {
                return false;
            }
            recovering = false;
            RetryPlanner.plan(head, connections);
            unsent = head;
        }
        for (Request request; (request = unsent) != null; ) {
            if (request.state == Request.State.NEW) {
                trySend(request);
                if (request.state == Request.State.NEW) {
                    return false;
                }
            }
            unsent = request.next;
            if (request.state == Request.State.DONE) {
                deliverReady();
            }
        }
        return true;
    }

    private void trySend(Request request) {
        if (inFlight > 0 && mustWait(request)) {
            return;
        }
        epoch = context.backends().epoch();
        if (connections.isBackingOff()) {
            return;
        }
        Link link = replicaFor(request);
        request.sentToReplica = link != null;
        if (link == null) {
            Backend target = target(request);
            if (writes > 0 && request.spec.mayWrite() && target != null && !target.takesPipelinedWrites()) {
                return;
            }
            link = connections.reach(
                    target, requireNonNullElse(request.candidate, connections.profile()), request.exclusive);
        }
        if (link == null) {
            waitOrFail(request);
        } else {
            send(request, link);
        }
    }

    private boolean mustWait(Request request) {
        if (request.alone || epoch != context.backends().epoch()) {
            return true;
        }
        if (!request.spec.mayWrite()) {
            return false;
        }
        // While a slot moves, a command with several keys can get TRYAGAIN, and a later write must not overtake it.
        return replicaReads > 0 || (!withSeveralKeys.isEmpty() && withSeveralKeys.containsKey(request.slot));
    }

    private @Nullable Link replicaFor(Request request) {
        if (request.spec.effect() != CommandSpec.Effect.READS || request.masterOnly || writes > 0) {
            return null;
        }
        Route route = context.backends().route(request.slot);
        if (route.replicas().isEmpty()
                || context.policy().consistency() == Consistency.Master
                || connections.isWatching()) {
            return null;
        }
        if (inFlight == 0 || !choice.holdsFor(route)) {
            choice.make(route, route.leastBusyReplica(connections.profile(), written.readableSince(), now()));
        }
        return choice.link();
    }

    private @Nullable Backend target(Request request) {
        if (request.replica != null) {
            return request.replica;
        }
        Backend named = request.refusal == null ? null : context.backends().at(request.refusal.endpoint());
        if (named == null) {
            request.refusal = null;
        }
        return named != null ? named : context.backends().route(request.slot).master();
    }

    private void waitOrFail(Request request) {
        boolean pointless = request.replica != null && request.replica.member().isDown();
        Reply failure =
                pointless ? Reply.OK : connections.waitOrGiveUp(request.candidate == null && request.replica == null);
        if (failure != null) {
            request.reply = request.replica == null ? failure : Reply.OK;
            request.state = Request.State.DONE;
        }
    }

    private void send(Request request, Link link) {
        if (request.refusal != null && request.refusal.kind() == Refusal.Kind.ASK) {
            link.send(ASKING, Exchange.IGNORED);
        }
        markSent(request, link);
        if (request.sender == null) {
            link.send(request.command, request);
        } else {
            request.sender.accept(link, request);
        }
        if (request.blocking) {
            link.allowBlocking();
        }
    }

    public void markSent(Request request, Link link) {
        request.state = Request.State.SENT;
        request.refusal = null;
        request.sentTo = link.backend();
        request.sentAt = context.batcher().now();
        count(request, 1);
    }

    private void count(Request request, int change) {
        inFlight += change;
        if (request.spec.mayWrite()) {
            writes += change;
            // The choice was made before this write, for a replica that may lack it.
            choice.forget();
        }
        if (request.sentToReplica) {
            replicaReads += change;
        }
        if (request.severalKeys) {
            withSeveralKeys.merge(request.slot, change, (old, more) -> old + more == 0 ? null : old + more);
        }
    }

    void replied(Request request, Reply reply) {
        try {
            takeReply(request, reply);
        } catch (RuntimeException | OutOfMemoryError e) {
            // The link is other clients' too.
            client.abort(e);
        }
    }

    private void takeReply(Request request, Reply reply) {
        if (client.isClosed()) {
            return;
        }
        count(request, -1);
        Backend from = requireNonNull(request.sentTo);
        boolean cluster = context.backends().isCluster();
        Refusal refusal = Refusal.of(reply, from, cluster);
        if (refusal != null) {
            bounce(request, refusal);
        } else if (cluster && request.sentToReplica && reply.mayMeanNoSuchKey()) {
            // A replica is not told that a slot is moving, and takes a key that has left for one that does not exist.
            request.masterOnly = true;
            request.state = Request.State.BOUNCED;
            recovering = true;
        } else {
            accept(request, reply, from);
        }
        if (recovering || unsent != null || client.awaitsRoom()) {
            client.wake();
        }
    }

    private void accept(Request request, Reply reply, Backend from) {
        if (request.spec.mayWrite() && request.replica == null) {
            written.note(from);
            if (request.spec.effect() == CommandSpec.Effect.WRITES && !reply.isError()) {
                from.tookWrite();
            }
        }
        window = Math.clamp(WINDOW_BYTES / reply.length(), 2, Math.min(window + 1, MAX_WINDOW));
        request.state = Request.State.DONE;
        if (request == head) {
            connections.progressed();
            deliver(request, reply);
            deliverReady();
        } else {
            request.reply = reply.keep();
        }
    }

    void lost(Request request) {
        if (client.isClosed()) {
            return;
        }
        count(request, -1);
        if (request.spec.mayWrite() && request.replica == null) {
            written.note(requireNonNull(request.sentTo));
            context.traffic().countUnknownFate();
            context.discovery().refreshSoon(true);
            request.reply = UNKNOWN_FATE;
            request.state = Request.State.DONE;
            // So that later requests, too, wait for what else is in flight.
            recovering = true;
        } else {
            bounce(request, null);
        }
        client.wake();
    }

    private void bounce(Request request, @Nullable Refusal refusal) {
        recovering = true;
        if (request.replica != null) {
            request.reply = Reply.OK;
            request.state = Request.State.DONE;
            return;
        }
        request.state = Request.State.BOUNCED;
        request.refusal = refusal;
        request.attempts++;
        Backend from = requireNonNull(request.sentTo);
        if (request.sentToReplica) {
            from.shun();
            choice.forget();
            request.masterOnly = request.attempts > 1 || (refusal != null && refusal.redirects());
        }
        connections.noteBounce(from, refusal, request.blocking, request.sentAt);
    }

    private void deliverReady() {
        for (Request first; (first = head) != null && first.state == Request.State.DONE; ) {
            try {
                deliver(first, requireNonNull(first.reply));
            } finally {
                first.dropReply();
            }
        }
    }

    private void deliver(Request request, Reply reply) {
        head = request.next;
        if (head == null) {
            tail = null;
        }
        if (unsent == request) {
            unsent = head;
        }
        size--;
        bytes -= request.command.length();
        if (request.counted) {
            context.traffic().record(request.spec, context.batcher().now() - request.arrivedAt);
        }
        try {
            if (request.receiver == null) {
                out.write(reply);
            } else {
                request.receiver.accept(reply);
            }
        } finally {
            request.command.release();
        }
        if (request.exclusive) {
            connections.release(reply);
        }
    }

    /** The client has gone. Replies that still come are dropped. */
    public void abandon() {
        for (Request request = head; request != null; request = request.next) {
            request.command.release();
            request.dropReply();
        }
        head = null;
        tail = null;
        unsent = null;
    }
}
