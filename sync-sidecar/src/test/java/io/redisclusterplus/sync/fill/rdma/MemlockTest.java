package io.redisclusterplus.sync.fill.rdma;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class MemlockTest {
    private static Memlock memlock(String limit, String capabilities) {
        return Memlock.parse(
                "Max locked memory         " + limit + "   " + limit + "   bytes\nMax address space 1 1 bytes",
                "CapPrm:\t0000000000000000\nCapEff:\t" + capabilities + "\nCapBnd:\t0000000000004000");
    }

    @Test
    void theUsualContainerLimitCutsTheTableAndSaysHowToLiftIt() throws IOException {
        Memlock memlock = memlock("8388608", "0000000000000000");
        memlock.requireRoomForATable();
        assertThat(memlock.effectOn(256 << 20).orElseThrow())
                .contains("memlock is 8 MiB", "from 256 MiB to 4 MiB", "spec.sync.rdma.lockMemory");
    }

    @Test
    void aLimitBelowOneAreaRulesRdmaOut() {
        assertThatThrownBy(memlock("65536", "0000000000000000")::requireRoomForATable)
                .hasMessageContaining("memlock is 64 KiB and the smallest table needs 5 MiB");
    }

    @Test
    void anEffectiveIpcLockOrNoLimitLeavesTheTableWhole() {
        assertThat(memlock("65536", "0000000000004000").effectOn(1 << 30)).isEmpty();
        assertThat(memlock("unlimited", "0000000000000000").effectOn(1 << 30)).isEmpty();
    }
}
