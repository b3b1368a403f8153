package io.redisclusterplus.backup.timings;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.SlotHold;
import io.redisclusterplus.wire.BackupLoad;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class BackupTimingsTest {
    /** Kubernetes's default, which a backup's Job keeps. */
    private static final Duration GRACE_PERIOD = Duration.ofSeconds(30);

    @Test
    void noAttemptHasAShorterPauseThanTheOneThatFailed() {
        assertThat(BackupTimings.PAUSES).isSorted();
    }

    /** An attempt has three steps and a wait of that length each, and only its start is sure to speak to the master. */
    @Test
    void slotsStayWhereTheyAreThroughTheLongestAttempt() {
        Duration step = BackupTimings.PAUSES.getLast().plus(BackupTimings.REST);
        assertThat(step.multipliedBy(4)).isLessThan(SlotHold.LAPSES_AFTER);
    }

    @Test
    void aRestoreOutwaitsASidecarThatMustFirstGiveUpAnEarlierOne() {
        assertThat(BackupTimings.SIDECAR_SILENCE)
                .isGreaterThan(BackupLoad.LONGEST_SILENCE.plus(BackupLoad.TIME_TO_END));
    }

    @Test
    void aStoppedBackupCanReachTheStoreToCleanUpBeforeItIsKilled() {
        assertThat(BackupTimings.TIME_TO_CALL_OFF).isStrictlyBetween(BackupTimings.TIME_TO_CONNECT, GRACE_PERIOD);
    }
}
