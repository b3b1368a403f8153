package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakTracker;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/**
 * Netty's leak detector in the tests, as the POM arranges. Netty's own notices a leak at some later garbage collection,
 * and only logs it. This one knows which buffers are unreleased, so the test that leaked is the one that fails.
 */
public final class BufferLeaks<T> extends ResourceLeakDetector<T> {
    private static final Set<ResourceLeakTracker<?>> UNRELEASED = ConcurrentHashMap.newKeySet();

    public BufferLeaks(Class<?> type, int samplingInterval) {
        super(type, samplingInterval);
    }

    /** Netty looks for this one too. */
    public BufferLeaks(Class<?> type, int samplingInterval, long maxActive) {
        this(type, samplingInterval);
    }

    /** Fails, with the places that used them, if buffers stay unreleased. An event loop may still be ending. */
    static void assertNone(Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!UNRELEASED.isEmpty() && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
        }
        List<String> leaks = UNRELEASED.stream().limit(3).map(Object::toString).toList();
        int count = UNRELEASED.size();
        UNRELEASED.clear();
        assertThat(leaks).as("%d buffers were never released", count).isEmpty();
    }

    @Override
    public ResourceLeakTracker<T> track(T resource) {
        ResourceLeakTracker<T> netty = super.track(resource);
        return netty != null && resource instanceof ByteBuf ? new Tracker<>(netty) : netty;
    }

    private record Tracker<T>(ResourceLeakTracker<T> netty) implements ResourceLeakTracker<T> {
        Tracker {
            UNRELEASED.add(netty);
        }

        @Override
        public void record() {
            netty.record();
        }

        @Override
        public void record(Object hint) {
            netty.record(hint);
        }

        @Override
        public boolean close(T resource) {
            UNRELEASED.remove(netty);
            return netty.close(resource);
        }
    }
}
