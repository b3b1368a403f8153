package io.redisclusterplus.e2e.rdma;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.Elsewhere;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class CheckIT {
    @Test
    void theTrialReadPassesInTheGuest() throws IOException {
        assertThat(Elsewhere.inRdmaGuest(CheckInGuest.class)).contains(" 1 tests successful", " 0 tests failed");
    }
}
