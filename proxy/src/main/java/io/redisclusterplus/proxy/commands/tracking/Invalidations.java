package io.redisclusterplus.proxy.commands.tracking;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Reply;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Sends invalidations to a client. One is held until the replies that were in flight when it came have gone out: it
 * travels on another link, and a client that got it ahead of the value would keep that value for ever.
 */
public final class Invalidations {
    private static final int MOST_HELD = 10_000;
    static final String EVERYTHING = "_\r\n";

    private final Caller caller;
    private final Deque<Held> held = new ArrayDeque<>(0);
    private boolean received;

    /** An invalidation that waits until the pipeline has delivered {@code after} requests. */
    private record Held(long after, String keys) {}

    public Invalidations(Caller caller) {
        this.caller = caller;
    }

    /** Any thread may add an invalidation. {@code keys} is an encoded array, or {@link #EVERYTHING}. */
    void add(String keys) {
        caller.onOwnLoop(() -> hold(keys));
    }

    private void hold(String keys) {
        received = true;
        boolean tooMany = held.size() == MOST_HELD;
        if (tooMany) {
            held.clear();
        }
        held.add(new Held(caller.pipeline.added(), tooMany ? EVERYTHING : keys));
        caller.channel.wake();
    }

    public void addEverything() {
        add(EVERYTHING);
    }

    /** Another client redirects to this one. */
    void expect() {
        caller.onOwnLoop(() -> received = true);
    }

    /** Whether the client may hold values that depend on it. */
    public boolean isInUse() {
        return received;
    }

    public boolean isHolding() {
        return !held.isEmpty();
    }

    /** Sends those whose replies have gone out. A client that speaks RESP2 gets them only if {@code subscribed}. */
    public void sendDue(boolean subscribed) {
        while (!held.isEmpty()
                && (caller.pipeline.delivered() >= held.getFirst().after() || caller.pipeline.blocked() != null)) {
            send(held.remove().keys(), subscribed);
        }
    }

    private void send(String keys, boolean subscribed) {
        if (caller.protocol() == 3) {
            caller.push(Reply.raw(">2\r\n" + Reply.bulk("invalidate", 3) + keys));
        } else if (subscribed) {
            caller.push(Reply.raw("*3\r\n" + Reply.bulk("message", 2) + Reply.bulk("__redis__:invalidate", 2)
                    + (keys.equals(EVERYTHING) ? Reply.bulk(null, 2) : keys)));
        }
    }
}
