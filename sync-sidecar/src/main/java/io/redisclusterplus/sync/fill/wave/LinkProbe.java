package io.redisclusterplus.sync.fill.wave;

import io.redisclusterplus.wire.Connection;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MessageName;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.time.Duration;

/**
 * Finds out whether the link from a source to a joiner is so fast that the processors limit a fill, and not the link.
 *
 * <p>The joiner asks for ever more filler, by four bytes that say how much, and stops at the first that is slow to
 * come. So a slow link loses some tens of milliseconds, and a traffic shaper's burst does not pass for its rate.
 */
public final class LinkProbe {
    /** 2.5 Gbit/s. Below that, compression makes up for the table's two extra hops. */
    private static final long FAST_BYTES_PER_SECOND = 312_500_000;

    private static final int[] ROUNDS = {256 << 10, 1 << 20, 4 << 20};
    private static final int BUFFER_BYTES = 256 << 10;

    /** A new connection takes this many to widen its window. */
    private static final int ROUND_TRIPS = 6;

    private static final Duration JITTER = Duration.ofMillis(3);

    /** A round that misses its time by less than this factor may have been held up by a busy processor. */
    private static final int NEAR_MISS = 4;

    private static final int RETRIES = 2;

    /** From the source, before it answers a {@link Join}. */
    @MessageName("Probe")
    public record Probe() {}

    @MessageName("Probed")
    private record Probed(boolean fast) {}

    private LinkProbe() {}

    /** The source's side. Says whether the link is fast. */
    public static boolean send(Link link) throws IOException {
        link.send(new Probe());
        Connection connection = link.connection();
        try (Closeable plain = connection.suspendTls();
                Arena arena = Arena.ofConfined()) {
            ByteBuffer filler = arena.allocate(BUFFER_BYTES).asByteBuffer();
            for (int left;
                    (left = ByteBuffer.wrap(connection.read(Integer.BYTES)).getInt()) > 0; ) {
                for (; left > 0; left -= filler.limit()) {
                    connection.write(filler.clear().limit(Math.min(left, BUFFER_BYTES)));
                }
            }
        }
        return link.receive().as(Probed.class).fast();
    }

    /** The joiner's side, once it has received a {@link Probe}. */
    public static void receive(Link link) throws IOException {
        Connection connection = link.connection();
        boolean fast;
        try (Closeable plain = connection.suspendTls();
                Arena arena = Arena.ofConfined()) {
            fast = isFast(connection, arena.allocate(BUFFER_BYTES).asByteBuffer());
            ask(connection, 0);
        }
        link.send(new Probed(fast));
    }

    private static boolean isFast(Connection connection, ByteBuffer buffer) throws IOException {
        long roundTrip = Math.min(time(connection, 1, buffer), time(connection, 1, buffer));
        int retries = RETRIES;
        for (int bytes : ROUNDS) {
            long allowed = JITTER.toNanos() + ROUND_TRIPS * roundTrip + bytes * 1_000_000_000L / FAST_BYTES_PER_SECOND;
            for (long took; (took = time(connection, bytes, buffer)) > allowed; ) {
                if (took > NEAR_MISS * allowed || retries-- == 0) {
                    return false;
                }
            }
        }
        return true;
    }

    private static long time(Connection connection, int bytes, ByteBuffer buffer) throws IOException {
        long start = System.nanoTime();
        ask(connection, bytes);
        for (int left = bytes; left > 0; ) {
            left -= connection.readSome(buffer.clear().limit(Math.min(left, BUFFER_BYTES)));
        }
        return System.nanoTime() - start;
    }

    private static void ask(Connection connection, int bytes) throws IOException {
        connection.write(ByteBuffer.allocate(Integer.BYTES).putInt(bytes).flip());
    }
}
