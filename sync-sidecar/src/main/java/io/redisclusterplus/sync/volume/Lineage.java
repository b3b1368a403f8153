package io.redisclusterplus.sync.volume;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.text.Text;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Where a copy stands among the histories of a group's masters.
 *
 * @param ids the replication ids that its history has had
 * @param term empty if it is not known, as with shards
 * @param offset that of its last write, as near as is known
 * @param ofMaster it took clients' writes itself
 */
record Lineage(Set<String> ids, OptionalLong term, long offset, boolean ofMaster) {
    /** A master's {@code PING} to its replicas is this long, and every write is longer. */
    private static final long PING_BYTES = 14;

    /**
     * What it has that the master lacks, in words; empty if nothing. A master that took over at offset 100 has 101 as
     * its {@code second_repl_offset}, so a copy of its predecessor at 150 has 50 bytes of its own.
     */
    Optional<String> beyond(Info master, OptionalLong mastersTerm) {
        if (ids.contains(master.replicationId()) || (term.isPresent() && term.equals(mastersTerm))) {
            return Optional.empty();
        }
        if (ids.contains(master.text("master_replid2"))) {
            long bytes = offset + 1 - master.number("second_repl_offset");
            return Optional.of("had about " + Text.size(bytes) + " of writes").filter(any -> bytes > PING_BYTES);
        }
        return Optional.of("may have had writes").filter(any -> ofMaster);
    }
}
