package io.redisclusterplus.backup.redis;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Manifest;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.Load;
import io.redisclusterplus.wire.RefusedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;

/**
 * Loads a backup into the empty Redis of a new group, through its sidecar.
 *
 * <p>The file is read twice. The first reading checks it, so Redis sees no byte of a bad one. The second is checked
 * again as it is sent, and Redis keeps nothing until the commit that follows that check.
 */
public record NewMember(Address sidecar, String linkSecret, boolean encrypted) {
    private static final Duration SILENCE = Duration.ofMinutes(2);

    public void load(Archive archive, Manifest.Part part) throws IOException {
        archive.read(part, (bytes, length) -> {});
        try (Link link = Link.open("the sidecar", sidecar, linkSecret, encrypted, SILENCE)) {
            link.ask(new Load(part.bytes()), Load.Ready.class);
            try {
                archive.read(part, (bytes, length) -> send(link, ByteBuffer.wrap(bytes, 0, length)));
                link.ask(new Load.Commit(), Load.Done.class);
            } catch (RefusedException e) {
                throw new IOException(
                        "Redis did not load the backup, which " + part.engine() + " wrote. Its log says why;"
                                + " it may be older than that, or lack memory or databases (" + e.getMessage() + ")",
                        e);
            }
        }
    }

    /** A sidecar that gives up says why and hangs up, which a write notices first. */
    private static void send(Link link, ByteBuffer bytes) throws IOException {
        try {
            link.connection().write(bytes);
        } catch (IOException lost) {
            link.connection().timeout(Duration.ofSeconds(1));
            try {
                link.receive().as(Load.Done.class);
            } catch (RefusedException why) {
                throw why;
            } catch (IOException e) {
                lost.addSuppressed(e);
            }
            throw lost;
        }
    }
}
