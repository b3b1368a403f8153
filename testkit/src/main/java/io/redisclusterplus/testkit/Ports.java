package io.redisclusterplus.testkit;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Free ports, below the range that the kernel hands out, so that no outgoing connection takes one before it is used.
 * Modules are tested side by side, so each JVM has a block of its own, which it claims by listening on its first port.
 */
public final class Ports {
    private static final int FIRST = 20_000;
    private static final int BLOCK = 1000;
    private static final int BLOCKS = 10;
    private static final ServerSocket CLAIM = claim();
    private static final AtomicInteger NEXT = new AtomicInteger();

    private Ports() {}

    private static ServerSocket claim() {
        for (int block = 0; block < BLOCKS; block++) {
            try {
                return new ServerSocket(FIRST + block * BLOCK, 1, InetAddress.getLoopbackAddress());
            } catch (IOException e) {
                // Another JVM has it.
            }
        }
        throw new IllegalStateException("Every block of ports from " + FIRST + " is taken");
    }

    public static int free() {
        for (int tries = 1; tries < BLOCK; tries++) {
            int candidate = CLAIM.getLocalPort() + 1 + NEXT.getAndIncrement() % (BLOCK - 1);
            try (ServerSocket probe = new ServerSocket(candidate)) {
                return probe.getLocalPort();
            } catch (IOException e) {
                // Taken; try the next.
            }
        }
        throw new IllegalStateException("No port after " + CLAIM.getLocalPort() + " is free");
    }
}
