package io.redisclusterplus.sync.volume;

import io.redisclusterplus.redis.Info;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Whose data a volume holds, format version 1, kept beside it as {@code rcp.json}. An RDB file names its replication id
 * and offset, and an AOF names nothing.
 *
 * @param born when the resource was created, in seconds; volumes outlive a resource, and terms start again with the
 *     next
 * @param terms the term of the master behind each replication id
 * @param offset a point that the AOF has surely reached; with RDB files, one from early in {@code term}
 * @param master the AOF is that of the master of {@code term}, so no replica's has more
 * @param keys whether there were any
 * @param withoutBacklog null if it has never been such a master, and in a file of release 0.1.0
 * @param importing the copy is that of an import which has not been cut over
 * @param aofSize the size of the AOF at {@code offset}, or null if that is not known
 */
@RecordBuilder
record Provenance(
        int version,
        long born,
        boolean aof,
        Map<String, Long> terms,
        long term,
        long offset,
        boolean master,
        boolean keys,
        @Nullable WithoutBacklog withoutBacklog,
        boolean importing,
        @Nullable AofSize aofSize) {
    static final int VERSION = 1;

    /** More terms than a resource sees in a second. */
    private static final long TERMS_A_SECOND = 1L << 24;

    /**
     * When it was last a master that no replica had followed. Such a one has no backlog, so its offset stands still,
     * and its RDB files name neither that nor its replication id.
     */
    record WithoutBacklog(long term, long offset) {}

    /** Until its first rewrite or restart, Redis leaves the empty base file out of the size. */
    record AofSize(long bytes, boolean withBase) {
        /** Without a backlog, the offset does not keep step with the AOF. */
        static @Nullable AofSize of(Info now) {
            return now.number("repl_backlog_active") == 0
                    ? null
                    : new AofSize(
                            now.number("aof_current_size") + now.number("aof_buffer_length"),
                            now.number("aof_base_size") > 0);
        }

        long growthUntil(Info restarted) {
            return Math.max(
                    0,
                    restarted.number("aof_current_size") - (withBase ? 0 : restarted.number("aof_base_size")) - bytes);
        }
    }

    /** Makes the terms of an earlier resource older than any of the present one, and keeps their order. */
    Provenance asSeenBy(long presentBorn) {
        long shift = Math.abs(presentBorn - born) * TERMS_A_SECOND;
        Map<String, Long> shifted = new HashMap<>(terms);
        shifted.replaceAll((id, its) -> its - shift);
        return ProvenanceBuilder.builder(this)
                .born(presentBorn)
                .terms(shifted)
                .term(term - shift)
                .withoutBacklog(
                        withoutBacklog == null
                                ? null
                                : new WithoutBacklog(withoutBacklog.term() - shift, withoutBacklog.offset()))
                .build();
    }
}
