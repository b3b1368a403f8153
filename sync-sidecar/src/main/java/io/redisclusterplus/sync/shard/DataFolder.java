package io.redisclusterplus.sync.shard;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.StandInMaster;
import io.redisclusterplus.sync.volume.DataFiles;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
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

    /** Where a copy is put until it is whole. */
    public Path incoming() {
        return folder.resolve("incoming.rdb");
    }

    private DataFiles files() {
        return new DataFiles(folder);
    }

    private Path rdb() {
        return files().dump();
    }

    private Path config() {
        return folder.resolve("nodes.conf");
    }

    /** Marks a copy that came from a backup or is to replace Redis's, and has not been started from. */
    private Path restored() {
        return folder.resolve("restored");
    }

    /** Whether the copy is an AOF, whatever the mode is. */
    boolean hasAof() throws IOException {
        return files().logIsTheCopy(aof, false);
    }

    /** Whether the volume has data that no shard's member left, so that nothing says which slots it is of. */
    boolean hasStrayFiles() {
        return lasting && !Files.exists(config()) && (files().hasDump() || files().hasLog());
    }

    /** Marks a backup that Redis is not yet known to hold. */
    private Path trial() {
        return folder.resolve("unproven-backup");
    }

    boolean onTrial() {
        return Files.exists(trial());
    }

    public boolean holdsBackup() {
        return Files.exists(restored());
    }

    /** The copy that a master could start from. Without a volume, what is there is left from a fill and is outdated. */
    public Optional<ShardState.Saved> saved() throws IOException {
        if (!(lasting || holdsBackup())
                || onTrial()
                || !Files.exists(config())
                || !(files().hasLog() || files().hasDump())) {
            return Optional.empty();
        }
        ClusterNodes nodes = ClusterNodes.parse(Files.readString(config(), ISO_8859_1));
        boolean log = hasAof();
        long offset = log ? 0 : files().dumpField("repl-offset");
        return nodes.master()
                .filter(master -> !master.slots().isEmpty())
                .map(master -> new ShardState.Saved(
                        master.epoch(), log && master.equals(nodes.myself()), offset, master.slots()));
    }

    /** Whether the saved copy is that of the shard's master. */
    boolean wasMasters() throws IOException {
        return saved().isPresent()
                && ClusterNodes.parse(Files.readString(config(), ISO_8859_1))
                                .myself()
                                .masterId()
                        == null;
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
        clear();
        write(
                line(StandInMaster.randomId(), ofMaster.myself().id(), 0, Slots.NONE),
                ofMaster.nodes().stream()
                        .filter(line -> !line.isAt(own)
                                && !line.failing()
                                && !line.flags().contains("handshake"))
                        .filter(line -> line.masterId() == null)
                        .toList());
        if (withCopy) {
            install(incoming(), rdb());
        }
    }

    /** Lets Redis load the incoming copy as the master of those slots. It is no saved copy yet. */
    void tryBackup(Slots slots) throws IOException {
        clear();
        Files.writeString(trial(), "");
        install(incoming(), rdb());
        write(line(StandInMaster.randomId(), null, 0, slots), List.of());
    }

    /** Keeps the copy that has been tried, for a master of those slots. */
    void keepBackup(Slots slots) throws IOException {
        write(line(StandInMaster.randomId(), null, 0, slots), List.of());
        Files.move(trial(), restored());
    }

    /** Deletes a backup that has not been started from, tried or not. */
    void dropBackup() throws IOException {
        if (onTrial() || holdsBackup()) {
            clear();
            Files.deleteIfExists(config());
        }
    }

    /** Saves the incoming copy before Redis stops for it. If the master is lost just then, it is the shard's last. */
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

    private void clear() throws IOException {
        files().delete();
        Files.deleteIfExists(restored());
        Files.deleteIfExists(trial());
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
