package io.redisclusterplus.sync.volume;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.HashMap;
import java.util.Map;

/**
 * Whose data a volume holds, format version 1, kept beside it as {@code rcp.json}. An RDB file names its replication id
 * and offset, and an AOF names nothing.
 *
 * @param born when the resource was created, in seconds; volumes outlive a resource, and terms start again with the
 *     next
 * @param terms the term of the master behind each replication id
 * @param offset a point that the AOF has surely reached
 * @param master the AOF is that of the master of {@code term}, so no replica's has more
 * @param keys whether there were any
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
        boolean keys) {
    static final int VERSION = 1;

    /** More terms than a resource sees in a second. */
    private static final long TERMS_A_SECOND = 1L << 24;

    /** Makes the terms of an earlier resource older than any of the present one, and keeps their order. */
    Provenance asSeenBy(long presentBorn) {
        long shift = Math.abs(presentBorn - born) * TERMS_A_SECOND;
        Map<String, Long> shifted = new HashMap<>(terms);
        shifted.replaceAll((id, its) -> its - shift);
        return ProvenanceBuilder.builder(this)
                .born(presentBorn)
                .terms(shifted)
                .term(term - shift)
                .build();
    }
}
