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
import java.util.List;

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
    private RedisModel logged;

    ShardFiles(World world, PodModel pod) {
        this.world = world;
        this.pod = pod;
        gate = new StartGate(world.newFolder(), () -> World.instant(world.now()));

        data = new DataFolder(
                pod.disk.folder, new Address(pod.address, PodContract.REDIS_PORT), pod.disk.lasting, pod.disk.aof);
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
            Path go = gate.folder().resolve("go");
            if (Files.exists(go)) {
                boolean fromLog = Files.readString(go).equals("yes");
                Files.delete(go);
                Files.delete(gate.folder().resolve("waiting"));
                Path copy = fromLog ? log() : data.folder().resolve("dump.rdb");
                Path config = data.folder().resolve("nodes.conf");
                pod.disk.saved = Files.exists(copy) ? world.snapshots.get(Files.readString(copy)) : null;
                pod.redis = new RedisModel(world, pod);
                pod.redis.logging = fromLog;
                pod.redis.joinCluster(Files.exists(config) ? ClusterNodes.parse(Files.readString(config)) : null);
                savedConfig = "";
            }
        });
    }

    /** As a sidecar leaves its part of a backup. It takes none while Redis runs, or over a copy. */
    void takeBackup(List<Integer> keys, int firstSlot, int lastSlot) {
        withFiles(() -> {
            if (gate.waitingSince().isPresent() && data.saved().isEmpty()) {
                writeRdb(data.folder().resolve("dump.rdb"), new RedisModel.Saved(keys, null, 0, 0));
                saveConfig("%s %s:6379@16379 myself,master - 0 0 0 connected %d-%d\n"
                        .formatted(world.newId(), pod.address, firstSlot, lastSlot));
                Files.writeString(data.folder().resolve("restored"), "");
                world.trace(pod + " has its part of the backup");
            }
        });
    }

    private Path log() {
        return data.folder().resolve("appendonly.aof");
    }

    /** The file names the process's own list of writes, and so has every write that it will ever take. */
    void keepLog() {
        if (pod.redis.logging && logged != pod.redis) {
            logged = pod.redis;
            String name = world.newId();
            world.snapshots.put(name, new RedisModel.Saved(logged.writes, null, 0, 0));
            withFiles(() -> Files.writeString(log(), name));
        }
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
