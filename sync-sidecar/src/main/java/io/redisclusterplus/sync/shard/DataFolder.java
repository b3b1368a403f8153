package io.redisclusterplus.sync.shard;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.StandInMaster;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a Redis that has not started will find. Cluster mode refuses {@code REPLICAOF}, so a member is given its copy
 * and its role as files.
 *
 * @param own where the other members reach this one
 */
@RecordBuilder.Include(ClusterNodes.Node.class)
public record DataFolder(Path folder, Address own, boolean lasting, boolean aof) {
    private static final int BUS_OFFSET = 10_000;
    private static final int RDB_HEADER_BYTES = 1024;

    /** Where a copy is put until it is whole. */
    public Path incoming() {
        return folder.resolve("incoming.rdb");
    }

    private Path rdb() {
        return folder.resolve("dump.rdb");
    }

    private Path config() {
        return folder.resolve("nodes.conf");
    }

    /** Marks a copy that came from a backup or is to replace Redis's, and has not been started from. */
    private Path restored() {
        return folder.resolve("restored");
    }

    public boolean hasAof() {
        return aof && Files.exists(folder.resolve("appendonlydir/appendonly.aof.manifest"));
    }

    public boolean holdsBackup() {
        return Files.exists(restored());
    }

    /** The copy that a master could start from. Without a volume, what is there is left from a fill and is outdated. */
    public Optional<ShardState.Saved> saved() throws IOException {
        if (!(lasting || holdsBackup()) || !Files.exists(config()) || !(hasAof() || Files.exists(rdb()))) {
            return Optional.empty();
        }
        ClusterNodes nodes = ClusterNodes.parse(Files.readString(config(), ISO_8859_1));
        long offset = hasAof() ? 0 : rdbOffset();
        return nodes.master()
                .filter(master -> !master.slots().isEmpty())
                .map(master -> new ShardState.Saved(
                        master.epoch(), hasAof() && master.equals(nodes.myself()), offset, master.slots()));
    }

    /** Whether the saved copy is that of the shard's master. */
    boolean wasMasters() throws IOException {
        return saved().isPresent()
                && ClusterNodes.parse(Files.readString(config(), ISO_8859_1))
                                .myself()
                                .masterId()
                        == null;
    }

    /** An RDB file starts with named fields. A number is stored in one, two or four bytes, or else as text. */
    private long rdbOffset() throws IOException {
        try (InputStream file = Files.newInputStream(rdb())) {
            byte[] head = Arrays.copyOf(file.readNBytes(RDB_HEADER_BYTES), RDB_HEADER_BYTES + 64);
            String name = "\13repl-offset";
            int at = new String(head, ISO_8859_1).indexOf(name);
            ByteBuffer value =
                    ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN).position(at + name.length());
            int kind = Byte.toUnsignedInt(value.get());
            return at < 0
                    ? 0
                    : switch (kind) {
                        case 0xC0 -> value.get();
                        case 0xC1 -> value.getShort();
                        case 0xC2 -> value.getInt();
                        default -> Long.parseLong(new String(head, value.position(), Math.min(kind, 20), ISO_8859_1));
                    };
        } catch (NumberFormatException e) {
            return 0;
        }
    }

    /** A master with the saved copy and its slots, or else an empty one with none. */
    public void prepareMaster() throws IOException {
        if (saved().isEmpty()) {
            clear();
            Files.deleteIfExists(config());
            return;
        }
        ClusterNodes nodes = ClusterNodes.parse(Files.readString(config(), ISO_8859_1));
        ClusterNodes.Node former = nodes.master().orElseThrow();
        if (!former.equals(nodes.myself())) {
            // The others give the slots to whoever claims them with a later epoch.
            write(line(nodes.myself().id(), null, nodes.newestEpoch() + 1, former.slots()), List.of());
        }
        Files.deleteIfExists(restored());
    }

    /** A new node that follows the master whose view this is, with the incoming copy or with none. */
    public void prepareReplica(ClusterNodes ofMaster, boolean withCopy) throws IOException {
        if (withCopy) {
            takeIncoming();
        } else {
            clear();
        }
        write(
                line(StandInMaster.randomId(), ofMaster.myself().id(), 0, Slots.NONE),
                ofMaster.nodes().stream()
                        .filter(line -> !line.isAt(own)
                                && !line.failing()
                                && !line.flags().contains("handshake"))
                        .filter(line -> line.masterId() == null)
                        .toList());
    }

    /** Keeps the incoming copy for a master of those slots. */
    public void keepBackup(Slots slots) throws IOException {
        takeIncoming();
        Files.writeString(restored(), "");
        write(line(StandInMaster.randomId(), null, 0, slots), List.of());
    }

    /** Before Redis stops for the incoming copy. Should the master be lost just then, that is the shard's last. */
    void keepIncomingAsSaved() throws IOException {
        if (saved().isEmpty() || !lasting) {
            Path second = folder.resolve("dump.rdb.new");
            Files.deleteIfExists(second);
            install(Files.createLink(second, incoming()), rdb());
            Files.writeString(restored(), "");
        }
    }

    /** Without a volume, the file would only take up the node's disk. */
    public void dropLoadedCopy() throws IOException {
        if (!lasting) {
            Files.deleteIfExists(rdb());
        }
    }

    private ClusterNodes.Node line(String id, @Nullable String masterId, long epoch, Slots slots) {
        return NodeBuilder.builder()
                .id(id)
                .busAddress(own.host() + ":" + own.port() + "@" + (own.port() + BUS_OFFSET))
                .hostname("")
                .flags(Set.of())
                .epoch(epoch)
                .connected(true)
                .slots(slots)
                .open(Slots.NONE)
                .masterId(masterId)
                .build();
    }

    private void takeIncoming() throws IOException {
        clear();
        install(incoming(), rdb());
    }

    private void clear() throws IOException {
        Path log = folder.resolve("appendonlydir");
        if (Files.exists(log)) {
            try (Stream<Path> files = Files.list(log)) {
                for (Path file : files.toList()) {
                    Files.delete(file);
                }
            }
        }
        Files.deleteIfExists(rdb());
        Files.deleteIfExists(restored());
    }

    private void write(ClusterNodes.Node myself, List<ClusterNodes.Node> others) throws IOException {
        long epoch = Math.max(myself.epoch(), new ClusterNodes(others).newestEpoch());
        String text = myself.asConfig(true)
                + others.stream().map(line -> line.asConfig(false)).collect(Collectors.joining()) + "vars currentEpoch "
                + epoch + " lastVoteEpoch 0\n";
        install(Files.writeString(folder.resolve("nodes.conf.new"), text), config());
    }

    /**
     * With {@code lockMemory} the sidecar is root and Redis is not. They share the pod's group, and Redis writes too.
     */
    private static void install(Path draft, Path file) throws IOException {
        Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rw-rw----"));
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE, StandardCopyOption.REPLACE_EXISTING);
    }
}
