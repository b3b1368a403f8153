package io.redisclusterplus.e2e.rdma;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ForkedTestRunner;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** Part of {@code make test-rdma}, since the guest is slow. */
class RdmaChecksRun {
    @Test
    void memlockLimitsAndTheDoctorsReadWorkInTheGuest() throws IOException {
        assertThat(ForkedTestRunner.inRdmaGuest(RdmaInGuest.class, "--include-tag", RdmaInGuest.CHECK))
                .contains(" 2 tests successful", " 0 tests failed");
    }
}
