package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What stands in the way of an import, each with its way out. Equal offsets prove little: a replica moves its offset
 * over a write that it rejects, and holds more than its {@code maxmemory} until it becomes master.
 *
 * @param own the local Redis, taken before the outside one
 * @param databases how many the local Redis has
 */
record ImportChecks(Address source, Info own, int databases) {
    /** For the buffers of the first clients. */
    private static final long MARGIN = 1 << 20;

    private static final String KEEP_OR_COPY_ANEW = "To serve the group's data as it is, remove spec.importFrom. To"
            + " replace it, delete the group and its claims, and create it again";

    /** The count also has the errors of loading an AOF, which are over before a copy is whole. */
    boolean rejectedWrites() {
        return own.whole() && own.number("unexpected_error_replies") > 0;
    }

    String rejection(Optional<Info> theirs) {
        return "Redis rejected a write of " + source + ", so the group's copy is wrong, and it has stopped following. "
                + theirs.flatMap(this::missingDatabase)
                        .orElse("Redis's log names the command. Give the group the version, modules or databases that"
                                + " it needs")
                + ". Then delete the group's pods, to copy again";
    }

    String unreachable(String why) {
        return "cannot follow " + source + ": " + why
                + overLimit()
                        .map(limit -> ". Also, " + limit)
                        .orElse(own.hasKeys() ? ". If it is gone for good, remove spec.importFrom to cut over" : "");
    }

    /** While the outside Redis is in such a state, nothing can be told from what it has. */
    Optional<String> notYet(Info theirs, Importer.Position position) {
        if (theirs.loading()) {
            return Optional.of(source + " is loading its data");
        }
        if (!theirs.isMaster() && !theirs.linkUp()) {
            return Optional.of(replica(theirs, "has lost its master"));
        }
        return Optional.of(theirs)
                .filter(any -> !theirs.isMaster() && position.ids().contains(theirs.replicationId()))
                .filter(any -> theirs.offset() < position.offset())
                .map(any -> replica(theirs, "is behind the group"));
    }

    /**
     * Why a copy of the outside Redis must not replace the group's. One with another history may, but only if it was
     * followed until just now, and has come back with at least as much. Any other history may lack writes that the
     * group took itself, as on the volumes of a group that had cut over.
     *
     * @param followed the outside process that was followed until now
     */
    Optional<String> lossByCopy(Info theirs, Importer.Position position, @Nullable String followed) {
        if (!own.hasKeys() || own.loading() || hasHistory(theirs, position)) {
            return Optional.empty();
        }
        SortedMap<Integer, Long> outside = keys(theirs);
        boolean asMuch = keys(own).entrySet().stream()
                .allMatch(database -> outside.getOrDefault(database.getKey(), 0L) >= database.getValue());
        if (followed != null && asMuch && (followed.equals(theirs.runId()) || !startedEmpty(theirs))) {
            return Optional.empty();
        }
        return Optional.of("the group has data that " + source + " may lack, so it does not copy from there. Either"
                + " that Redis has lost data, as in a restart, or the group's data is left from an earlier group. "
                + KEEP_OR_COPY_ANEW);
    }

    /** A master that took over at offset 100 has 101 as its {@code second_repl_offset}. */
    private static boolean hasHistory(Info theirs, Importer.Position position) {
        return (position.ids().contains(theirs.replicationId()) && position.offset() <= theirs.offset())
                || (position.ids().contains(theirs.text("master_replid2"))
                        && position.offset() < theirs.number("second_repl_offset"));
    }

    /** Redis says so since version 7, and leaves out the keys of an AOF's commands. */
    private static boolean startedEmpty(Info theirs) {
        return theirs.text("rdb_last_load_keys_loaded").equals("0") && !theirs.logsWrites();
    }

    /** Why no copy is asked for. Data that is far too large would have Redis killed while it loads. */
    Optional<String> beforeCopy(Info theirs, Importer.Position position) {
        if (theirs.number("cluster_enabled") == 1) {
            return Optional.of(source + " is a node of a Redis Cluster, and has only a part of the data. Copy the keys"
                    + " with a client, into a group without spec.importFrom");
        }
        boolean continues = own.whole() && theirs.canContinue(own.replicationId(), position.offset());
        return missingDatabase(theirs).or(() -> continues ? Optional.empty() : tooLarge(theirs.dataBytes()));
    }

    /** Why the group must not take over, though it follows. */
    Optional<String> whileFollowing(Info theirs, boolean cuttingOver) {
        if (!theirs.isMaster() && (cuttingOver || !theirs.linkUp())) {
            return Optional.of(replica(theirs, "may lack the last writes"));
        }
        if (own.offset() == theirs.offset() && !keys(own).equals(keys(theirs))) {
            return Optional.of("at the same offset, the group's databases have " + keys(own) + " keys, and those of "
                    + source + " have " + keys(theirs) + ". Delete the group's pods, to copy again");
        }
        return overLimit();
    }

    private String replica(Info theirs, String state) {
        return source + " is a replica, and " + state + ". Set spec.importFrom.host to its master, which it knows as "
                + theirs.text("master_host");
    }

    private Optional<String> missingDatabase(Info theirs) {
        return Optional.of(keys(theirs).tailMap(databases))
                .filter(beyond -> !beyond.isEmpty())
                .map(beyond -> source + " has keys in database " + beyond.lastKey() + ", which the group lacks. Set"
                        + " spec.config.databases to " + (beyond.lastKey() + 1) + " or more");
    }

    private Optional<String> overLimit() {
        return tooLarge(own.countedBytes() + MARGIN)
                .map(problem -> problem + ". If the pods cannot be resized in place, delete them one at a time");
    }

    private Optional<String> tooLarge(long bytes) {
        long limit = own.number("maxmemory");
        return limit > 0 && bytes > limit
                ? Optional.of("the data of " + source + " needs " + Text.size(bytes) + ", and the group's maxmemory is "
                        + Text.size(limit) + ", so the group would evict keys or refuse writes. Raise"
                        + " spec.resources.limits.memory, and spec.config.maxmemory if it is set")
                : Optional.empty();
    }

    /** The number of keys in each database that has any. */
    private static SortedMap<Integer, Long> keys(Info redis) {
        SortedMap<Integer, Long> keys = new TreeMap<>();
        for (String name : redis.fields().keySet()) {
            if (name.startsWith("db") && name.matches("db\\d{1,9}")) {
                keys.put(Integer.valueOf(name.substring(2)), redis.parts(name).number("keys"));
            }
        }
        keys.values().removeIf(count -> count == 0);
        return keys;
    }
}
