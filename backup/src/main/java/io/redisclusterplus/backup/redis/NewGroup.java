package io.redisclusterplus.backup.redis;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Manifest;
import io.redisclusterplus.backup.store.RefusalException;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.Load;
import io.redisclusterplus.wire.RefusedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/**
 * Loads a backup into a new group, through the sidecar of each shard's first member.
 *
 * <p>Every file is read twice. All are checked first, so Redis sees no byte of a bad backup. Each is checked again as
 * it is sent, and nothing is kept until the commit that follows that check.
 *
 * @param sidecars one for each shard; more than one make a Redis Cluster
 */
public record NewGroup(List<Address> sidecars, String linkSecret, boolean encrypted) {
    private static final Duration SILENCE = Duration.ofMinutes(2);

    public void load(Archive archive, List<Manifest.Part> parts) throws IOException {
        if (parts.size() > sidecars.size()) {
            throw new RefusalException("the backup has " + parts.size() + " shards, so the group needs spec.shards of "
                    + parts.size() + " or more");
        }
        List<Integer> others = parts.stream()
                .flatMap(part -> part.databases().stream())
                .filter(database -> !Objects.equals(database, 0))
                .toList();
        if (sidecars.size() > 1 && !others.isEmpty()) {
            throw new RefusalException(
                    "a sharded group has only database 0, and the backup has keys in the databases " + others);
        }
        for (Manifest.Part part : parts) {
            archive.read(part, (bytes, length) -> {});
        }
        for (int shard = 0; shard < parts.size(); shard++) {
            load(archive, parts.get(shard), sidecars.get(shard));
        }
    }

    private void load(Archive archive, Manifest.Part part, Address sidecar) throws IOException {
        try (Link link = Link.open("the sidecar", sidecar, linkSecret, encrypted, SILENCE)) {
            link.ask(new Load(part.bytes(), sidecars.size() > 1 ? part.heldSlots() : null), Load.Ready.class);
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
