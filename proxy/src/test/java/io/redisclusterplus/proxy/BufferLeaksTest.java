package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.util.ResourceLeakDetector;
import io.redisclusterplus.proxy.resp.Reply;
import org.junit.jupiter.api.Test;

class BufferLeaksTest extends ProxyTest {
    @Test
    void aBufferThatIsNeverReleasedFailsTheTestThatTookIt() {
        assertThat(ResourceLeakDetector.getLevel()).isEqualTo(ResourceLeakDetector.Level.PARANOID);
        Reply forgotten = Reply.OK.copy();

        assertThatThrownBy(this::endAll)
                .hasMessageContaining("1 buffers were never released")
                .hasMessageContaining("Reply.copy");
        forgotten.release();
    }
}
