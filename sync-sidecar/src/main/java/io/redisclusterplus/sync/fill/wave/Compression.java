package io.redisclusterplus.sync.fill.wave;

/**
 * Whether to compress. It pays only while a link is the limit; where the links have time to spare, it just takes CPU
 * from the Redis at each end.
 */
public final class Compression {
    private static final double LINK_IS_THE_LIMIT = 0.85;
    private static final double LINK_HAS_ROOM = 0.7;

    private boolean on;

    /** It starts on, unless the first joiner's link has proved fast. */
    public Compression(boolean fastLink) {
        on = !fastLink;
    }

    /**
     * Takes a measurement in.
     *
     * @param linkShare the share of its time that the busiest link is busy
     * @param shrinksTo the size of compressed data, as a share of what it was
     */
    public void observe(double linkShare, double shrinksTo) {
        on = on ? linkShare / shrinksTo >= LINK_HAS_ROOM : linkShare >= LINK_IS_THE_LIMIT;
    }

    public boolean on() {
        return on;
    }
}
