package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.Heartbeat;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Watch;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

@Timeout(240)
class IdleMemberTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");

    @AutoClose
    private Pod master;

    @AutoClose
    private Link link;

    @BeforeEach
    void watchAnIdleMaster(@TempDir Path folder) throws IOException {
        master = new Pod(GROUP, folder);
        master.assign(1, master.asMaster(1), null);
        Eventually.holds("the member to be idle", () -> master.report().idle());
        link = master.open();
        link.send(Pod.OPERATOR.prove(link));
        link.send(new Watch(master.uid));
    }

    private Link.Message next() throws IOException {
        link.send(new Heartbeat());
        return link.receive();
    }

    private void awaitReport(Predicate<MemberReport> wanted) throws IOException {
        Link.Message message;
        do {
            message = next();
        } while (message.is(Heartbeat.class) || !wanted.test(message.as(MemberReport.class)));
    }

    @Test
    void itSendsLittleButHeartbeatsAndSeldomAsksRedis() throws IOException {
        assertThat(next().as(MemberReport.class).ready()).isTrue();
        try (Jedis jedis = master.redis.connect()) {
            long start = System.nanoTime();
            long before = infoCalls(jedis);
            int reports = 0;
            for (int heartbeats = 0; heartbeats < 15; ) {
                if (next().is(Heartbeat.class)) {
                    heartbeats++;
                } else {
                    reports++;
                }
            }

            long calls = infoCalls(jedis) - before;
            long seconds = Duration.ofNanos(System.nanoTime() - start).toSeconds() + 1;
            assertThat(calls).isBetween(2L, 2 * seconds);
            assertThat(reports).isLessThanOrEqualTo((int) seconds / 2);
        }
    }

    private static long infoCalls(Jedis jedis) {
        return Info.parse(jedis.info("commandstats")).parts("cmdstat_info").number("calls");
    }

    @Test
    void itPushesWhatHappensAndTakesAssignments() throws IOException {
        master.redis.run(jedis -> jedis.set("key", "value"));
        awaitReport(report -> !report.idle() && report.keyspace().keys() == 1);

        link.send(master.assignment(2, master.asMaster(1), null, Map.of()));
        awaitReport(report -> report.assignment().epoch() == 2);

        master.redis.kill();
        awaitReport(report -> report.health() == MemberReport.Health.DOWN);
    }

    @Test
    void itHangsUpOnAnOperatorThatHasFallenSilent() {
        assertThatThrownBy(() -> {
                    for (int heartbeats = 0; heartbeats < 100; heartbeats++) {
                        link.receive();
                    }
                })
                .isInstanceOf(EOFException.class);
    }
}
