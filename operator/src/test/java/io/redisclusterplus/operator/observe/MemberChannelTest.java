package io.redisclusterplus.operator.observe;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.OperatorKey;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class MemberChannelTest {
    private static final MemberChannel.Listener IGNORED = null;

    @Test
    void aMemberThatWasNeverHeardHasLongerToAnswer() throws IOException {
        MemberChannel.Keys keys = new MemberChannel.Keys(new GroupIdentity("u", "t"), OperatorKey.generate(), false);
        long before = System.nanoTime();
        try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                MemberChannel channel = new MemberChannel(
                        "pod",
                        new Address(mute.getInetAddress().getHostAddress(), mute.getLocalPort()),
                        () -> keys,
                        FailoverTimeout.DEFAULT,
                        IGNORED)) {
            long after = System.nanoTime();

            assertThat(channel.heard().silence(before + Duration.ofSeconds(2).toNanos()))
                    .isZero();
            assertThat(channel.heard().silence(after + Duration.ofSeconds(3).toNanos()))
                    .isGreaterThanOrEqualTo(MemberState.UNREACHABLE_AFTER);
        }
    }
}
