package io.redisclusterplus.simulation;

import io.redisclusterplus.sync.task.StateFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;

/** A machine with a Redis on it. */
class Host {
    final String address;
    final Disk disk;
    RedisModel redis;
    boolean powered = true;
    boolean frozen;

    /** A pod's data folder. A volume outlives the pod. */
    static final class Disk {
        final boolean lasting;
        final boolean aof;
        final MemoryFile provenance = new MemoryFile();
        RedisModel.Saved saved;
        /** With shards or damage, the files themselves. */
        Path folder;

        boolean failing;
        /** Redis cannot load what {@link #folder} holds. */
        boolean damaged;

        OptionalInt shard;
        int ordinal;

        Disk(boolean lasting, boolean aof) {
            this.lasting = lasting;
            this.aof = aof;
        }
    }

    /** One of the sidecar's files. */
    static final class MemoryFile implements StateFile {
        String text;
        boolean full;

        @Override
        public Optional<String> read() {
            return Optional.ofNullable(text);
        }

        @Override
        public void replace(String next) throws IOException {
            if (full) {
                throw new IOException("No space left on device");
            }
            text = next;
        }

        @Override
        public void truncate() {
            text = "";
        }
    }

    Host(World world, String address, Disk disk) {
        this.address = address;
        this.disk = disk;
        redis = new RedisModel(world, this);
    }

    /** Redis has saved a snapshot. */
    void saved() {}

    boolean runs() {
        return powered && !frozen;
    }

    @Override
    public String toString() {
        return address;
    }
}
