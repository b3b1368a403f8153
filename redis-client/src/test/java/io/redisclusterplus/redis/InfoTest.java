package io.redisclusterplus.redis;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.wire.Address;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InfoTest {
    @ParameterizedTest
    @ValueSource(strings = {"18446744073709402136", "", "nan", "-", "1e400", "0x10", "12 MB", "count=3"})
    void aNumberThatMakesNoSenseCountsAsZero(String odd) {
        Info info = Info.parse("used_memory:1000\r\nmem_clients_normal:" + odd + "\r\nmaxmemory:" + odd + "\r\n");

        assertThat(info.number("maxmemory")).isZero();
        assertThat(info.number("maxmemory")).isZero();
        assertThat(info.dataBytes()).isEqualTo(1000);
        assertThat(info.freeBytes()).isEqualTo(Long.MAX_VALUE);
    }

    @Test
    void onlyReplicasThatAreOnlineAndHaveAPortAreListed() {
        Info info = Info.parse("""
            slave0:ip=::1,port=7000,state=online,offset=1
            slave1:ip=10.0.0.2,port=0,state=online
            slave2:ip=10.0.0.3,port=7000,state=wait_bgsave
            slave_read_only:1""");

        assertThat(info.onlineReplicas()).containsExactly(new Address("::1", 7000));
    }

    @Test
    void negativeNumbersFractionsAndPartsAreRead() {
        Info info = Info.parse("down:-1\r\ncpu:2.75\r\ndb0:new=x,keys=7,expires=2\r\n");

        assertThat(List.of(
                        info.number("down"),
                        info.number("cpu"),
                        info.parts("db0").number("keys")))
                .containsExactly(-1L, 2L, 7L);
        assertThat(info.has("cpu")).isTrue();
    }
}
