package io.redisclusterplus.proxy.commands.clients;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.commands.tracking.Invalidations;

/** A client as the proxy's other clients see it. Any thread may read it, and only its own event loop change it. */
public interface ListedClient {
    long id();

    long ageSeconds();

    boolean isSubscribed();

    /** The client's line in CLIENT LIST. From another event loop, it may mix two moments. */
    String describe();

    Caller caller();

    Invalidations invalidations();
}
