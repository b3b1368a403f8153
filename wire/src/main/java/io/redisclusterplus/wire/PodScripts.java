package io.redisclusterplus.wire;

import io.redisclusterplus.text.ShellScripts;

/** The scripts that run in Redis's container. Each file says what it does. */
public final class PodScripts {
    public static final String GATE = ShellScripts.read(PodScripts.class, "gate.sh");
    public static final String MEMORY_WATCH = ShellScripts.read(PodScripts.class, "memory-watch.sh");

    private PodScripts() {}
}
