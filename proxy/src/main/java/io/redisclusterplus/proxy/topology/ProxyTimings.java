package io.redisclusterplus.proxy.topology;

/** The times that the proxy's safety depends on, in {@link Ticks}. ProxyTimingsTest holds how they must relate. */
public final class ProxyTimings {
    /** How often each server is asked for its role and offset. */
    public static final long PROBE_EVERY = 100 * Ticks.MILLISECOND;

    /** A server that is silent for this long is not chosen for reads, and its cached replies are not used. */
    public static final long SUSPECT_AFTER = Ticks.SECOND / 2;

    /** A master that is silent for this long loses its post to one that answers. */
    public static final long DEPOSE_AFTER = Ticks.SECOND;

    /** After this much silence, what another server can do in this one's place is sent there. */
    public static final long GIVE_UP_AFTER = 2 * Ticks.SECOND;

    /** The writes of a former master that is silent for this long count as lost. */
    public static final long DOUBT_WRITES_AFTER = 5 * Ticks.SECOND;

    /** For this long, a master that may be fenced gets each client's writes one at a time. */
    public static final long CAREFUL_FOR = 5 * Ticks.SECOND;

    /** An older answer about a replica's offset may be of a process whose end its link has not yet heard of. */
    public static final long OFFSET_TRUSTED_FOR = 100 * Ticks.MILLISECOND;

    /** How often an event loop enforces deadlines, and has the masters vouch for its cache. */
    public static final long TICK = 100 * Ticks.MILLISECOND;

    /** Under the weaker consistencies, the cache is passed by if the master has not vouched for it this recently. */
    public static final long CACHE_CHECKED_WITHIN = 250 * Ticks.MILLISECOND;

    /** A cached reply ends this long before its key expires, since the server's clock counts whole milliseconds. */
    public static final long EXPIRY_MARGIN = 2 * Ticks.MILLISECOND;

    /** How often DNS is asked about an address that only a server has announced. */
    public static final long CONFIRM_ADDRESS_EVERY = Ticks.SECOND / 2;

    /** For this long after DNS has confirmed such an address, passwords may be sent there. */
    public static final long ADDRESS_CONFIRMED_FOR = 10 * Ticks.SECOND;

    private ProxyTimings() {}
}
