package io.redisclusterplus.wire;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One look at a Redis's memory and, on a master, at its databases.
 *
 * @param sequence differs from one look to the next
 * @param engine such as "Redis 7.0.15" or "Valkey 9.1.2 in cluster mode"
 * @param usedBytes the memory that counts towards {@code maxmemory}
 * @param maxmemory 0 if there is no limit
 * @param evicts at the limit it evicts keys, and does not refuse writes
 * @param forking it has a child process, and puts off growing a table until that ends
 * @param databases those with the most keys; none on a replica
 * @param problem why the tables' sizes are unknown
 */
public record KeyspaceSample(
        long sequence,
        String engine,
        boolean master,
        long usedBytes,
        long residentBytes,
        long maxmemory,
        boolean evicts,
        boolean forking,
        List<Database> databases,
        @Nullable String problem) {

    public static final int MAX_DATABASES = 16;

    public long keys() {
        return databases.stream()
                .mapToLong(database -> database.keys().entries())
                .sum();
    }

    /** Whether keys come so fast that a table could go from full to forced in about a minute. */
    public boolean surgingSince(KeyspaceSample earlier, Duration elapsed) {
        return maxmemory > 0 && keys() > 1000 && keys() - earlier.keys() > keys() * 0.005 * elapsed.toMillis() / 1000;
    }

    /** The memory of all buckets. */
    public long tableBytes() {
        return databases.stream().mapToLong(Database::tableBytes).sum();
    }

    /** A database keeps its keys in one hash table, and those that have a TTL in a second as well. */
    public record Database(int index, Table keys, Table expiring) {
        public long tableBytes() {
            return keys.bytes() + expiring.bytes();
        }
    }

    /**
     * A hash table.
     *
     * @param bytes the memory of its buckets
     * @param resizing it has both its old and its new buckets, and {@code bytes} is that of the larger
     * @param growth null while it is empty, or of unknown size
     */
    public record Table(
            long entries,
            long bytes,
            boolean resizing,
            @Nullable Growth growth) {}

    /**
     * How a table grows next.
     *
     * @param at from this many entries on, the next one makes it grow if {@code maxmemory} leaves room
     * @param bytes what that allocates
     * @param forcedAt with this many entries, the next one makes it grow regardless
     * @param forcedBytes what that allocates
     * @param perSlot each hash slot has a table that grows by itself; bytes are those of an average one
     */
    public record Growth(long at, long bytes, long forcedAt, long forcedBytes, boolean perSlot) {}
}
