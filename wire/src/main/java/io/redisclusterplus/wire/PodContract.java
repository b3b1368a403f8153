package io.redisclusterplus.wire;

/** The ports and paths that the operator's pods and the sidecar in them agree on. */
public final class PodContract {
    public static final int REDIS_PORT = 6379;
    public static final int LINK_PORT = 7379;
    public static final int HTTP_PORT = 9121;
    public static final String READY_PATH = "/ready";
    public static final String LIVE_PATH = "/live";

    /** Where nothing listens. A Redis that is this address's replica refuses writes and gives nobody a snapshot. */
    public static final Address NOWHERE = new Address("127.0.0.1", 1);

    private PodContract() {}
}
