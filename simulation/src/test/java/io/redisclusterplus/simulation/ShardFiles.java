package io.redisclusterplus.simulation;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.sync.shard.DataFolder;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;

/**
 * What a sharded member's sidecar and Redis share as files: the gate and the data folder. The sidecar's side is the
 * real one.
 */
final class ShardFiles {
    final StartGate gate;
    final DataFolder data;

    private final World world;
    private final PodModel pod;
    private String savedConfig = "";

    ShardFiles(World world, PodModel pod) {
        this.world = world;
        this.pod = pod;
        gate = new StartGate(world.newFolder(), () -> World.instant(world.now()));

        data = new DataFolder(
                pod.disk.folder, new Address(pod.address, PodContract.REDIS_PORT), pod.disk.lasting, false);
    }

    private interface FileWork {
        void run() throws IOException;
    }

    private static void withFiles(FileWork work) {
        try {
            work.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void waitAtGate() {
        withFiles(() -> Files.setLastModifiedTime(
                Files.writeString(gate.folder().resolve("waiting"), ""), FileTime.from(World.instant(world.now()))));
    }

    /** Starts Redis from the folder, if the gate has been opened. */
    void startIfLetThrough() {
        withFiles(() -> {
            if (Files.deleteIfExists(gate.folder().resolve("go"))) {
                Files.delete(gate.folder().resolve("waiting"));
                Path rdb = data.folder().resolve("dump.rdb");
                Path config = data.folder().resolve("nodes.conf");
                pod.disk.saved = Files.exists(rdb) ? world.snapshots.get(Files.readString(rdb)) : null;
                pod.redis = new RedisModel(world, pod);
                pod.redis.joinCluster(Files.exists(config) ? ClusterNodes.parse(Files.readString(config)) : null);
                savedConfig = "";
            }
        });
    }

    void saveConfig(String text) {
        if (!text.equals(savedConfig)) {
            savedConfig = text;
            withFiles(() -> Files.writeString(data.folder().resolve("nodes.conf"), text));
        }
    }

    /** The file has the one field that the sidecar reads, and a name for its content. */
    void writeRdb(Path file, RedisModel.Saved saved) {
        String offset = Long.toString(saved.offset());
        String text = "\13repl-offset" + (char) offset.length() + offset + world.newId();
        world.snapshots.put(text, saved);
        withFiles(() -> Files.writeString(file, text));
    }
}
