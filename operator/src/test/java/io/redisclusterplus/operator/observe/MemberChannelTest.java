package io.redisclusterplus.operator.observe;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.operator.decision.OperatorTimings;
import io.redisclusterplus.operator.decision.TestMember;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Connection;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.Heartbeat;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.Protocol;
import io.redisclusterplus.wire.Vitals;
import io.redisclusterplus.wire.Watch;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class MemberChannelTest {
    private static final GroupIdentity GROUP = new GroupIdentity("u", "t");
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final Semaphore news = new Semaphore(0);

    @AutoClose
    private ServerSocketChannel sidecar;

    @AutoClose
    private MemberChannel channel;

    @BeforeEach
    void listen() throws IOException {
        sidecar = ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    }

    private void open(FailoverTimeout timeout) throws IOException {
        MemberChannel.Keys keys = new MemberChannel.Keys(GROUP, OperatorKey.generate(), false);
        Address address = Address.of((InetSocketAddress) sidecar.getLocalAddress());
        channel = new MemberChannel("pod", address, () -> keys, timeout, new MemberChannel.Listener() {
            @Override
            public void onNews() {
                news.release();
            }

            @Override
            public void onSample() {}
        });
    }

    /** Returns when the channel has asked for its first report. */
    private Link accept() throws IOException {
        Link link = Link.accept(Connection.accepted("the operator", sidecar.accept(), PATIENCE), GROUP.linkSecret());
        link.receive().as(OperatorKey.Proof.class);
        link.receive().as(Watch.class);
        return link;
    }

    private static MemberReport report(long offset, boolean ready) {
        Address host = new Address("host", 1);
        return new MemberReport(
                Assignment.to("pod", 1, TestMember.TUNING)
                        .master(new Assignment.Master(host, host, "run", 1, null))
                        .build(),
                MemberReport.Health.STEADY,
                new MemberReport.RedisState(
                        "run", true, true, true, false, false, 1, "id", offset, MemberReport.Origin.MEMORY, 0),
                ready,
                false,
                0,
                new MemberReport.Vote("", MemberReport.Vote.State.UNKNOWN),
                new MemberReport.Filling(false, 100, null, null, null, false, false, null),
                null,
                Map.of(),
                null,
                null,
                new Vitals(1, 0, 0, null, false, 0, "", null, 0, null, false, null),
                Protocol.CURRENT);
    }

    @Test
    void aMemberThatWasNeverHeardHasLongerToAnswer() throws IOException {
        long before = System.nanoTime();
        open(FailoverTimeout.DEFAULT);
        long after = System.nanoTime();

        assertThat(channel.heard().silence(before + Duration.ofSeconds(2).toNanos()))
                .isZero();
        assertThat(channel.heard().silence(after + Duration.ofSeconds(3).toNanos()))
                .isGreaterThanOrEqualTo(OperatorTimings.UNREACHABLE_AFTER);
    }

    @Test
    void onlyAChangeOfStateIsNewsAndAnAssignmentWaitsForNoReport() throws IOException {
        open(new FailoverTimeout(60));
        try (Link link = accept()) {
            link.ask(report(1, true), Heartbeat.class);
            assertThat(news.drainPermits()).isOne();

            link.ask(new Heartbeat(), Heartbeat.class);
            link.ask(report(2, true), Heartbeat.class);
            assertThat(channel.heard().report().redis().offset()).isEqualTo(2);
            assertThat(news.drainPermits()).isZero();
            assertThat(channel.heard()
                            .silence(System.nanoTime() + Duration.ofHours(1).toNanos()))
                    .as("to an operator that stood still for an hour")
                    .isLessThan(Duration.ofSeconds(60));

            link.ask(report(2, false), Heartbeat.class);
            assertThat(news.drainPermits()).isOne();

            Assignment next = Assignment.to("pod", 2, TestMember.TUNING).build();
            channel.offer(next);
            assertThat(link.receive().as(Assignment.class)).isEqualTo(next);
        }
    }

    @Test
    void aSilenceIsNews() throws Exception {
        open(FailoverTimeout.DEFAULT);
        try (Link link = accept()) {
            link.ask(report(1, true), Heartbeat.class);

            news.acquire(2);

            assertThat(channel.heard().silence(System.nanoTime()))
                    .isGreaterThanOrEqualTo(OperatorTimings.UNREACHABLE_AFTER);
        }
    }
}
