package io.redisclusterplus.forecast.rehash;

import io.redisclusterplus.forecast.rehash.Doubling.Fate;
import io.redisclusterplus.wire.KeyspaceSample;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A {@code maxmemory} above the configured one, and the rules for making and ending it.
 *
 * <p>In a full cache, any room that is not taken by the new table at once is taken by keys. So the limit is raised only
 * when a table is overdue, and then by all that it needs: the next new key makes it grow. Raising earlier, or in small
 * steps, brings the forced doubling nearer. Afterwards the limit comes down to the configured one plus what the tables
 * have gained, so that data has the room it had, and never below what was last in use and is being added.
 *
 * @param from the limit before any raise
 * @param to the limit now
 * @param tableBytes the memory of all buckets before any raise
 */
public record Raise(long from, long to, long tableBytes) {
    /** The share of a container's limit that is left for what a fork copies and for clients' buffers. */
    private static final double RESERVE = 0.1;

    private static final long LEAST_MARGIN = 256 << 10;

    /** An overdue table that is this near to being forced gets room whatever the forecast says. */
    private static final double LAST_CHANCE = 0.9;

    /** The new tables, and a margin for the writes of the moment in between. */
    private static long step(long newTableBytes) {
        return newTableBytes + Math.max(LEAST_MARGIN, newTableBytes / 16);
    }

    /** The limit at which tables of that size fit however full the server is by then. */
    public static long wanted(KeyspaceSample master, long newTableBytes) {
        return Math.max(master.maxmemory(), master.usedBytes()) + step(newTableBytes);
    }

    /** The highest {@code maxmemory} that a container has room for, given what its Redis takes beyond the data. */
    public static long ceiling(long containerLimit, KeyspaceSample member) {
        return (long) (containerLimit * (1 - RESERVE)) - Math.max(0, member.residentBytes() - member.usedBytes());
    }

    /** By how much a container's limit must grow to lift its ceiling by {@code bytes}. */
    public static long limitFor(long bytes) {
        return (long) Math.ceil(bytes / (1 - RESERVE));
    }

    /**
     * The raise that should be in force next.
     *
     * @param master a sample under the limit of {@code current}
     * @param ceiling the lowest of the members' ceilings
     * @param busyBytes what writes may add before a new limit is in force
     */
    public static Optional<Raise> next(
            @Nullable Raise current, KeyspaceSample master, List<Outlook> outlooks, long ceiling, long busyBytes) {
        List<Doubling> overdue = Doubling.all(master, (measure, entries) -> 0).stream()
                .filter(Doubling::overdue)
                .toList();
        // Whichever of them gets a key first takes the room.
        long bytes = overdue.stream().mapToLong(it -> it.growth().bytes()).sum();
        boolean lastChance = overdue.stream().anyMatch(it -> it.fate() == Fate.HARMFUL && it.progress() >= LAST_CHANCE);
        boolean due = outlooks.stream().anyMatch(it -> it.due() && it.doubling().overdue());
        // No table grows during a fork, so keys would take one raise after another, and the room that the fork needs.
        boolean pressing = master.forking() ? lastChance && current == null : lastChance || due;
        if (pressing && wanted(master, bytes) <= ceiling) {
            return Optional.of(
                    current == null
                            ? new Raise(master.maxmemory(), wanted(master, bytes), master.tableBytes())
                            : current.at(wanted(master, bytes)));
        }
        return current == null || underWay(master, overdue)
                ? Optional.ofNullable(current)
                : current.givenBack(master, busyBytes);
    }

    /** A table has its room and waits for a key, or has not yet freed its old buckets. */
    private static boolean underWay(KeyspaceSample master, List<Doubling> overdue) {
        return overdue.stream().anyMatch(it -> it.fate() == Fate.FITS)
                || master.databases().stream()
                        .anyMatch(it -> it.keys().resizing() || it.expiring().resizing());
    }

    private Optional<Raise> givenBack(KeyspaceSample master, long busyBytes) {
        long gained = Math.max(0, master.tableBytes() - tableBytes);
        long inUse = master.usedBytes() + busyBytes;
        if (inUse + gained <= from) {
            return Optional.empty();
        }
        long lower = Math.max(from + gained, inUse + LEAST_MARGIN);
        // Each change is a write to the API server, so it must be worth one.
        return Optional.of(to - lower >= Math.max(LEAST_MARGIN, (to - from) / 8) ? at(lower) : this);
    }

    private Raise at(long limit) {
        return new Raise(from, limit, tableBytes);
    }
}
