package io.redisclusterplus.backup.redis;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Manifest;
import io.redisclusterplus.backup.archive.Together;
import io.redisclusterplus.backup.store.PermanentException;
import io.redisclusterplus.backup.timings.BackupTimings;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.BackupLoad;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.RefusedException;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads a backup into a new group, through the sidecar of each shard's first member.
 *
 * <p>Every file is read twice. All are checked first, so Redis sees no byte of a bad backup. Each is checked again as
 * it is sent, and nothing is kept until the commit that follows that check.
 *
 * <p>No file is sent until every sidecar is ready for its own, and so has given up any part of an earlier attempt. If
 * one fails, the others give theirs up too. So a group never starts from two backups, or from a part of one.
 *
 * @param sidecars one for each shard; more than one make a Redis Cluster
 */
public record NewGroup(List<Address> sidecars, String linkSecret, boolean encrypted) {
    private static final Logger LOG = LoggerFactory.getLogger(NewGroup.class);
    /** With shards, Redis begins only once the file has come, and then restarts. */
    private static final Duration TIME_TO_LOAD = Duration.ofMinutes(30);

    public void load(Archive archive, List<Manifest.Part> parts) throws IOException {
        if (parts.size() > sidecars.size()) {
            throw new PermanentException("the backup has " + parts.size()
                    + " shards, so the group needs spec.shards of " + parts.size() + " or more");
        }
        List<Integer> others = parts.stream()
                .flatMap(part -> part.databases().stream())
                .filter(database -> !Objects.equals(database, 0))
                .toList();
        if (sidecars.size() > 1 && !others.isEmpty()) {
            throw new PermanentException(
                    "a sharded group has only database 0, and the backup has keys in the databases " + others);
        }
        for (Manifest.Part part : parts) {
            archive.read(part, (bytes, length) -> {});
        }
        try {
            send(archive, parts);
        } catch (IOException e) {
            withdrawFrom(sidecars.size() > 1 ? sidecars : List.of());
            throw e;
        }
    }

    private record Delivery(Link link, Manifest.Part part) {}

    private void send(Archive archive, List<Manifest.Part> parts) throws IOException {
        withdrawFrom(sidecars.subList(parts.size(), sidecars.size()));
        List<Delivery> offers = new ArrayList<>();
        try {
            for (Manifest.Part part : parts) {
                Link link = open(sidecars.get(offers.size()));
                offers.add(new Delivery(link, part));
                int lastDatabase = part.databases().stream().reduce(0, Math::max);
                link.send(new BackupLoad(part.bytes(), sidecars.size() > 1 ? part.heldSlots() : null, lastDatabase));
                expect(link, BackupLoad.Ready.class);
            }
            // Each runs to its end, since a sidecar that is still trying its file could not give it up.
            for (Optional<IOException> failure : Together.each(offers, offer -> failureOf(archive, offer))) {
                if (failure.isPresent()) {
                    throw failure.get();
                }
            }
        } finally {
            offers.forEach(offer -> offer.link().close());
        }
    }

    private Link open(Address sidecar) throws IOException {
        return Link.open("the sidecar", sidecar, linkSecret, encrypted, BackupTimings.SIDECAR_SILENCE);
    }

    /** Begins a load, and hangs up. */
    private void withdrawFrom(List<Address> shards) {
        for (Address sidecar : shards) {
            try (Link link = open(sidecar)) {
                link.ask(new BackupLoad(0, Slots.NONE, 0), BackupLoad.Ready.class);
            } catch (IOException e) {
                LOG.info("{} may still have a part of a backup: {}", sidecar, Text.reason(e));
            }
        }
    }

    private static Optional<IOException> failureOf(Archive archive, Delivery offer) {
        Link link = offer.link();
        try {
            archive.read(offer.part(), (bytes, length) -> write(link, ByteBuffer.wrap(bytes, 0, length)));
            link.send(new BackupLoad.Commit());
            link.connection().timeout(TIME_TO_LOAD);
            expect(link, BackupLoad.Done.class);
            return Optional.empty();
        } catch (RefusedException e) {
            List<String> modules = requireNonNullElse(offer.part().modules(), List.of());
            return Optional.of(new IOException(
                    "Redis did not load the backup, which " + offer.part().engine() + " wrote"
                            + (modules.isEmpty() ? "" : " with the modules " + modules)
                            + ". It must be as new as that, and have the modules that wrote any of the data ("
                            + e.getMessage() + ")",
                    e));
        } catch (IOException e) {
            return Optional.of(e);
        }
    }

    private static void expect(Link link, Class<? extends Record> answer) throws IOException {
        Link.Message message = link.receive();
        if (message.is(BackupLoad.Unfit.class)) {
            throw new PermanentException(message.as(BackupLoad.Unfit.class).why());
        }
        message.as(answer);
    }

    /** A sidecar that gives up says why and hangs up, which a write notices first. */
    private static void write(Link link, ByteBuffer bytes) throws IOException {
        try {
            link.connection().write(bytes);
        } catch (IOException lost) {
            link.connection().timeout(Duration.ofSeconds(1));
            try {
                expect(link, BackupLoad.Done.class);
            } catch (RefusedException | PermanentException why) {
                throw why;
            } catch (IOException e) {
                lost.addSuppressed(e);
            }
            throw lost;
        }
    }
}
