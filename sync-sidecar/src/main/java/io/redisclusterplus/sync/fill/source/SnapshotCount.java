package io.redisclusterplus.sync.fill.source;

import io.redisclusterplus.redis.Info;

/** Tells the full syncs that this sidecar asked Redis for from those that bypassed the table. */
final class SnapshotCount {
    private long total;
    private String runId = "";
    private long ownInThisRun;

    /** A snapshot is about to be asked for. Counting it first keeps the native count from rising in between. */
    synchronized void taken(Info before) {
        meet(before);
        total++;
        ownInThisRun++;
    }

    synchronized long total() {
        return total;
    }

    synchronized long nativeSyncs(Info now) {
        meet(now);
        return Math.max(0, now.number("sync_full") - ownInThisRun);
    }

    private void meet(Info info) {
        if (!runId.equals(info.runId())) {
            // Syncs from before this sidecar's start may have been its predecessor's, so they are left out.
            ownInThisRun = runId.isEmpty() ? info.number("sync_full") : 0;
            runId = info.runId();
        }
    }
}
