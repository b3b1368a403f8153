package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.util.ResourceLeakDetector;
import io.redisclusterplus.proxy.backend.FlushBatcher;
import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.resp.Reply;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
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

    @Test
    void aReplyThatComesWhileItsEventLoopEndsLeavesNoBufferBehind() {
        EventLoop loop = new DefaultEventLoop();
        Outbox outbox = new Outbox(new EmbeddedChannel(), new FlushBatcher(loop), false);
        loop.shutdownGracefully(0, 0, TimeUnit.SECONDS);

        outbox.write(Reply.OK);

        BufferLeaks.assertNone(Duration.ZERO);
    }
}
