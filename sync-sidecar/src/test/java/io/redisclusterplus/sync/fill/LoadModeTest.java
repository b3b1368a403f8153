package io.redisclusterplus.sync.fill;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.settings.FillStage;
import org.junit.jupiter.api.Test;

class LoadModeTest {
    private static FillStage forCopyOf(long bytes, long maxmemory, long containerLimit) {
        return LoadMode.of(
                Info.parse("used_memory:400\nmaxmemory:" + maxmemory + "\ndb0:keys=1"), containerLimit, bytes);
    }

    @Test
    void twoCopiesMustFitUnderMaxmemoryWithAMargin() {
        assertThat(forCopyOf(400, 1000, 0)).isEqualTo(FillStage.LOADING_BESIDE_OLD_DATA);
        assertThat(forCopyOf(500, 1000, 0)).isEqualTo(FillStage.LOADING_THROUGH_FILE);
    }

    @Test
    void theContainersLimitHoldsWhereMaxmemoryIsOffOrNearIt() {
        assertThat(forCopyOf(400, 0, 0)).isEqualTo(FillStage.LOADING_BESIDE_OLD_DATA);
        assertThat(forCopyOf(400, 0, 1000)).isEqualTo(FillStage.LOADING_THROUGH_FILE);
        assertThat(forCopyOf(400, 1000, 1000)).isEqualTo(FillStage.LOADING_THROUGH_FILE);
    }
}
