package io.redisclusterplus.proxy.routing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.backend.ServerRefusal;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import org.jspecify.annotations.Nullable;

/**
 * A client's requests, from when they are read until they are answered.
 *
 * <p>Replies go out in the order of the requests. These rules make the commands take effect in that order too, although
 * they travel over several links:
 *
 * <ul>
 *   <li>All writes to a shard use one link. While any is in flight, reads follow them to the master.
 *   <li>A write waits for earlier reads at replicas and the cache, which could otherwise see it.
 *   <li>When a slot's master changes, all that is in flight is awaited before anything goes to the new one.
 *   <li>When a request bounces, all that is in flight is awaited, and {@link RetryPlanner} decides what is sent again.
 * </ul>
 *
 * A write is sent again only after a server has said that it did not run it.
 */
public final class Pipeline {
    public static final Reply UNKNOWN_FATE = Reply.error(
            "ERR rcp-proxy lost the server before it answered," + " so this command may or may not have been run");

    private static final int MAX_WINDOW = 512;
    private static final int WINDOW_BYTES = 1 << 20;

    private final ClientChannel client;
    private final Outbox out;
    private final WriteTracker written;
    private final LoopContext context;
    final SessionLinks links;
    private final ReadRouter reads;
    private final InFlight inFlight = new InFlight();

    private @Nullable PendingRequest head;
    private @Nullable PendingRequest tail;
    private @Nullable PendingRequest unsent;
    private int size;
    private long bytes;

    /** How many requests may be unanswered. It is small for a client whose replies are large. */
    private int window = 4;

    private long added;

    private int epoch;
    private boolean recovering;

    public Pipeline(ClientChannel client, Outbox out, LoopContext context, SessionLinks links, WriteTracker written) {
        this.client = client;
        this.out = out;
        this.written = written;
        this.context = context;
        this.links = links;
        reads = new ReadRouter(this, context, links, written);
    }

    long now() {
        return context.batcher().now();
    }

    /** Gives the proxy's own reply, in its turn. */
    public void answer(Reply reply) {
        if (isEmpty()) {
            out.write(reply);
        } else {
            add(PendingRequest.answered(this, reply));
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
    public PendingRequest blocked() {
        PendingRequest first = head;
        return first != null && first.blocking && first.state == PendingRequest.State.SENT ? first : null;
    }

    /** The oldest request. */
    public @Nullable PendingRequest first() {
        return head;
    }

    /** How many requests it has ever had. */
    public long added() {
        return added;
    }

    public long delivered() {
        return added - size;
    }

    boolean isAbandoned() {
        return client.isClosed();
    }

    public void add(PendingRequest request) {
        added++;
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
            if (!inFlight.isEmpty()) {
                return false;
            }
            recovering = false;
            RetryPlanner.plan(head, links);
            unsent = head;
        }
        for (PendingRequest request; (request = unsent) != null; ) {
            if (request.state == PendingRequest.State.NEW) {
                trySend(request);
                // A read can bounce off the cache at once, and no later write may pass it.
                if (request.state == PendingRequest.State.NEW || recovering) {
                    return false;
                }
            }
            unsent = request.next;
            if (request.state == PendingRequest.State.DONE) {
                deliverReady();
            }
        }
        return true;
    }

    private void trySend(PendingRequest request) {
        if (inFlight.isEmpty()) {
            // The client may have changed its login or database since the last choice, or run a transaction.
            reads.chooseAgain();
        } else if (mustWait(request)) {
            return;
        }
        epoch = context.backends().epoch();
        if (links.isBackingOff()) {
            return;
        }
        if (!inFlight.hasWrites() && reads.sendElsewhere(request)) {
            return;
        }
        Backend target = request.target(context.backends());
        if (inFlight.hasWrites() && request.spec.mayWrite() && target != null && !target.takesPipelinedWrites()) {
            return;
        }
        BackendLink link = links.reach(
                target,
                requireNonNullElse(request.candidate, links.profile()),
                request.exclusive,
                request.member == null);
        if (link == null) {
            waitOrFail(request);
        } else {
            reads.sendToMaster(request, link);
        }
    }

    private boolean mustWait(PendingRequest request) {
        return request.alone || epoch != context.backends().epoch() || inFlight.holdsBack(request);
    }

    private void waitOrFail(PendingRequest request) {
        boolean pointless = request.member != null && request.member.instance().isDown();
        Reply failure = pointless ? Reply.OK : links.waitOrGiveUp(request.candidate == null && request.member == null);
        if (failure != null) {
            request.finish(request.member == null ? failure : Reply.OK);
        }
    }

    /** Awaits the reply to a blocking command that another process sent over that link. */
    public void resume(PendingRequest request, BackendLink link) {
        add(request);
        markSent(request, link.backend(), PendingRequest.Source.MASTER);
        link.expect(request);
    }

    void markSent(PendingRequest request, Backend to, PendingRequest.Source source) {
        request.source = source;
        request.state = PendingRequest.State.SENT;
        request.refusal = null;
        request.sentTo = to;
        request.sentAt = context.batcher().now();
        count(request, 1);
    }

    private void count(PendingRequest request, int change) {
        inFlight.count(request, change);
        if (request.spec.mayWrite()) {
            // The choice was made before this write, for a replica that may lack it.
            reads.chooseAgain();
        }
    }

    void replied(PendingRequest request, Reply reply) {
        try {
            takeReply(request, reply);
        } catch (RuntimeException | OutOfMemoryError e) {
            // The link is other clients' too.
            client.abort(e);
        }
    }

    private void takeReply(PendingRequest request, Reply reply) {
        if (client.isClosed()) {
            return;
        }
        count(request, -1);
        Backend from = requireNonNull(request.sentTo);
        boolean cluster = context.backends().isCluster();
        ServerRefusal refusal = ServerRefusal.of(reply, from, cluster);
        if (refusal != null && request.hungUp) {
            client.hangUp();
        } else if (refusal != null) {
            bounce(request, refusal);
        } else if (cluster
                && request.sentToReplica()
                && reply.mayMeanNoSuchKey()
                && !context.backends().route(request.slot).replicasStandIn()) {
            // A replica is not told that a slot is moving, and takes a key that has left for one that does not exist.
            request.masterOnly = true;
            request.state = PendingRequest.State.BOUNCED;
            recovering = true;
        } else {
            accept(request, reply, from);
        }
        if (recovering || unsent != null || client.awaitsRoom()) {
            client.wake();
        }
    }

    private void accept(PendingRequest request, Reply reply, Backend from) {
        if (request.spec.mayWrite() && request.member == null) {
            written.note(from);
            if (request.spec.effect() == CommandSpec.Effect.WRITES && !reply.isError()) {
                from.tookWrite();
            }
        }
        window = Math.clamp(WINDOW_BYTES / reply.length(), 2, Math.min(window + 1, MAX_WINDOW));
        request.state = PendingRequest.State.DONE;
        if (request == head) {
            links.progressed();
            deliver(request, reply);
            deliverReady();
        } else {
            request.reply = reply.keep();
        }
    }

    /** A read was not sent after all, through no server's fault. */
    void repeat(PendingRequest request) {
        if (!client.isClosed()) {
            count(request, -1);
            request.state = PendingRequest.State.BOUNCED;
            reads.chooseAgain();
            recovering = true;
            client.wake();
        }
    }

    /** Nobody could vouch that a read sees every write. Its reply, if it has one, is kept for the planner. */
    void unconfirmed(PendingRequest request, @Nullable Reply reply) {
        if (!client.isClosed()) {
            request.reply = reply == null ? null : reply.keep();
            repeat(request);
            request.noteBounce(null);
        }
    }

    void lost(PendingRequest request) {
        if (request.hungUp) {
            client.hangUp();
        }
        if (client.isClosed()) {
            return;
        }
        count(request, -1);
        if (request.spec.mayWrite() && request.member == null) {
            written.note(requireNonNull(request.sentTo));
            context.traffic().unknownFates.incrementAndGet();
            context.discovery().refreshSoon(true);
            request.finish(UNKNOWN_FATE);
            // So that later requests, too, wait for what else is in flight.
            recovering = true;
        } else {
            bounce(request, null);
        }
        client.wake();
    }

    private void bounce(PendingRequest request, @Nullable ServerRefusal refusal) {
        recovering = true;
        if (request.member != null) {
            request.finish(Reply.OK);
            return;
        }
        request.state = PendingRequest.State.BOUNCED;
        request.noteBounce(refusal);
        if (request.sentToReplica()) {
            requireNonNull(request.sentTo).shun();
            reads.chooseAgain();
            request.masterOnly = request.attempts > 1 || (refusal != null && refusal.redirects());
        }
    }

    private void deliverReady() {
        for (PendingRequest first; (first = head) != null && first.state == PendingRequest.State.DONE; ) {
            try {
                deliver(first, requireNonNull(first.reply));
            } finally {
                first.dropReply();
            }
        }
    }

    private void deliver(PendingRequest request, Reply reply) {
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
            links.release(reply);
        }
    }

    /** The client has gone. Replies that still come are dropped. */
    public void abandon() {
        for (PendingRequest request = head; request != null; request = request.next) {
            request.command.release();
            request.dropReply();
        }
        head = null;
        tail = null;
        unsent = null;
    }
}
