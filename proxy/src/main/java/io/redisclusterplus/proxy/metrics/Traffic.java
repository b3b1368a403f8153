package io.redisclusterplus.proxy.metrics;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.spec.CommandSpec;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/** What one event loop has counted. Only that loop writes; a scrape takes no lock, and may be a little behind. */
public final class Traffic {
    /** Bucket i holds the latencies up to 2^(16+i) ns, which is from 66 µs to 17 s, and the last holds the rest. */
    static final int BUCKETS = 20;

    private static final int FIRST_BUCKET_BITS = 16;

    /** How many commands are sampled between two calls of {@link #adjustSampling}, which are 100 ms apart. */
    private static final int SAMPLES = 200;

    /** By command: the buckets, then the sum in nanoseconds. The names are the server's, so they are few. */
    final Map<String, long[]> latencies = new ConcurrentHashMap<>();

    public final AtomicLong retries = new AtomicLong();
    public final AtomicLong unknownFates = new AtomicLong();
    public final AtomicLong evictions = new AtomicLong();
    public final AtomicLong cacheFills = new AtomicLong();
    public final AtomicLong cacheBytes = new AtomicLong();
    final AtomicLong cacheHits = new AtomicLong();

    private final KeyCounts hotKeys;
    private long commands;
    private int stride = 1;
    private int untilSample = 1;

    Traffic(KeyCounts hotKeys) {
        this.hotKeys = hotKeys;
    }

    static double upperBoundSeconds(int bucket) {
        return bucket == BUCKETS - 1 ? Double.POSITIVE_INFINITY : (1L << (FIRST_BUCKET_BITS + bucket)) / 1e9;
    }

    public void record(CommandSpec spec, long nanos) {
        long[] histogram = latencies.get(spec.name());
        if (histogram == null) {
            histogram = new long[BUCKETS + 1];
            latencies.put(spec.name(), histogram);
        }
        histogram[Math.min(64 - Long.numberOfLeadingZeros(nanos >> FIRST_BUCKET_BITS), BUCKETS - 1)]++;
        histogram[BUCKETS] += nanos;
    }

    /** Counts the keys of some commands, picked at random so that no rhythm of a client hides a key. */
    public void sample(Command command, CommandSpec spec) {
        commands++;
        if (--untilSample == 0) {
            int[] keys = spec.keys(command);
            for (int i = 0; i < Math.min(keys.length, 16); i++) {
                hotKeys.add(command.text(keys[i], KeyCounts.MAX_KEY), stride);
            }
            stride = Math.max(stride, (int) (commands / SAMPLES));
            untilSample = ThreadLocalRandom.current().nextInt(1, 2 * stride);
        }
    }

    /** Sets the stride so that a quiet proxy counts every key, and a busy one about 2,000 a second. */
    public void adjustSampling() {
        int next = (int) Math.max(1, commands / SAMPLES);
        if (next < stride / 2) {
            untilSample = 1;
        }
        stride = next;
        commands = 0;
    }

    /** Hits are on the hot path, where a locked increment would cost too much. */
    public void countCacheHit() {
        cacheHits.lazySet(cacheHits.getPlain() + 1);
    }
}
