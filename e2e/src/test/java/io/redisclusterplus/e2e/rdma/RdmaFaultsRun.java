package io.redisclusterplus.e2e.rdma;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ForkedTestRunner;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** Part of {@code make chaos}, since the guest is slow. */
class RdmaFaultsRun {
    @Test
    void aProcessThatDiesMidReadLeaksNothingAtTheOther() throws IOException {
        assertThat(ForkedTestRunner.inRdmaGuest(RdmaInGuest.class, "--include-tag", RdmaInGuest.FAULT))
                .contains(" 2 tests successful", " 0 tests failed");
    }
}
