package io.redisclusterplus.sync.role;

import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.Load;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;

/** Takes the file of a {@link Load} off its link. */
public final class BackupReceiver {
    private static final Duration SILENCE = Duration.ofSeconds(50);
    private static final int BUFFER_BYTES = 256 << 10;

    private BackupReceiver() {}

    /** Where a file's bytes go. */
    public interface Sink {
        void take(ByteBuffer bytes) throws IOException;
    }

    /** Returns once all of the file has come, and its sender has committed it. */
    public static void receive(Link link, Load load, Sink sink) throws IOException {
        link.connection().timeout(SILENCE);
        link.send(new Load.Ready());
        ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
        for (long left = load.bytes(); left > 0; sink.take(buffer.flip())) {
            left -= link.connection().readSome(buffer.clear().limit((int) Math.min(left, BUFFER_BYTES)));
        }
        link.receive().as(Load.Commit.class);
    }
}
