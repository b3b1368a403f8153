package io.redisclusterplus.e2e.rdma;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ForkedTestRunner;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class RdmaIT {
    @Test
    void replicasFillOverRealVerbsInTheGuest() throws IOException {
        assertThat(ForkedTestRunner.inRdmaGuest(
                        RdmaInGuest.class, "--exclude-tag", RdmaInGuest.FAULT, "--exclude-tag", RdmaInGuest.CHECK))
                .contains(" 1 tests successful", " 0 tests failed");
    }
}
