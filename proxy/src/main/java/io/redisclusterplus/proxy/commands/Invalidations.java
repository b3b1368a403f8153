package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.resp.Reply;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Sends invalidations to a client. One is held until the replies that were in flight when it came have gone out: it
 * travels on another link, and a client that got it ahead of the value would keep that value for ever.
 */
public final class Invalidations {
    private static final int MOST_HELD = 10_000;
    private static final String EVERYTHING = "_\r\n";

    private final ClientSession session;
    private final Deque<Held> held = new ArrayDeque<>(0);
    private boolean received;

    /** It waits until the pipeline has delivered that many requests. */
    private record Held(long after, String keys) {}

    Invalidations(ClientSession session) {
        this.session = session;
    }

    /** {@code keys} is an encoded array, or RESP3's null for all. */
    void add(String keys) {
        received = true;
        boolean tooMany = held.size() == MOST_HELD;
        if (tooMany) {
            held.clear();
        }
        held.add(new Held(session.pipeline.added(), tooMany ? EVERYTHING : keys));
        session.client.wake();
    }

    public void addEverything() {
        add(EVERYTHING);
    }

    /** Another client redirects to this one. */
    void expect() {
        received = true;
    }

    /** Whether the client may hold values that depend on it. */
    public boolean isInUse() {
        return received || session.tracking != null;
    }

    public boolean isHolding() {
        return !held.isEmpty();
    }

    public void sendDue() {
        while (!held.isEmpty()
                && (session.pipeline.delivered() >= held.getFirst().after() || session.pipeline.blocked() != null)
                && (session.transaction == null || !session.transaction.owesReplies())) {
            send(held.remove().keys());
        }
    }

    private void send(String keys) {
        if (session.connections.profile().protocol() == 3) {
            session.push(Reply.raw(">2\r\n" + Reply.bulk("invalidate", 3) + keys));
        } else if (session.isSubscribed()) {
            session.push(Reply.raw("*3\r\n" + Reply.bulk("message", 2) + Reply.bulk("__redis__:invalidate", 2)
                    + (keys.equals(EVERYTHING) ? Reply.bulk(null, 2) : keys)));
        }
    }
}
