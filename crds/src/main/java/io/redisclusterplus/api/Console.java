package io.redisclusterplus.api;

/** Where the operator serves its web console, and so where {@code kubectl rcp console} forwards to. */
public final class Console {
    /** On each operator pod's loopback address. */
    public static final int PORT = 8090;

    private Console() {}
}
