package io.redisclusterplus.sync.fill.rdma;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Releases verbs objects in the reverse of the order they were made in, which is the only order that works. */
final class Teardown implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Teardown.class);

    private final Deque<AutoCloseable> steps = new ArrayDeque<>();

    void add(AutoCloseable step) {
        steps.push(step);
    }

    /** Adds a release that reports failure as a number, as most of DiSNI's do. */
    void add(String call, Callable<Integer> release) {
        add(() -> {
            int result = release.call();
            if (result != 0) {
                throw new IOException(call + " returned " + result);
            }
        });
    }

    @Override
    public void close() {
        while (!steps.isEmpty()) {
            try {
                steps.pop().close();
            } catch (Exception e) {
                LOG.warn("An RDMA resource was not released: {}", e.toString());
            }
        }
    }
}
