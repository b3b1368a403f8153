package io.redisclusterplus.backup.timings;

import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;

/** The times that safety depends on. {@code BackupTimingsTest} holds the inequalities between them. */
public final class BackupTimings {
    /** For how long the masters of shards hold their writes, in each attempt at one moment. */
    public static final List<Duration> PAUSES = LongStream.of(200, 400, 800, 1600, 2000, 2000)
            .mapToObj(Duration::ofMillis)
            .toList();
    /** Clients get this long to catch up after a pause that was in vain. */
    public static final Duration REST = Duration.ofSeconds(1);
    /** How long a restore waits for a sidecar's answer. */
    public static final Duration SIDECAR_SILENCE = Duration.ofMinutes(2);
    /** How long a command that has been stopped gets to remove what it has half written. */
    public static final Duration TIME_TO_CALL_OFF = Duration.ofSeconds(20);
    /** How long a connection to the bucket's store may take to open. */
    public static final Duration TIME_TO_CONNECT = Duration.ofSeconds(5);

    private BackupTimings() {}
}
