package io.redisclusterplus.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.redisclusterplus.e2e.cluster.Cluster;
import io.redisclusterplus.e2e.cluster.Clusters;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.faults.FaultFixture;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import redis.clients.jedis.Jedis;

/** Looks for false failovers where they are likeliest. */
@ExtendWith(Clusters.class)
class SteadinessBench {
    private static final Duration UNDER_LOAD = Duration.ofMinutes(Integer.getInteger("rcp.minutes", 10));

    @Test
    void noFalseFailover(Cluster cluster) throws IOException {
        Report report = new Report("steadiness");
        report.table("Case", "Failovers", "Longest pause in writes");
        try (FaultFixture fixture =
                new FaultFixture(Sandbox.required(cluster), "replicas: 2, resources: {limits: {memory: 2Gi}}")) {
            fixture.startLedger(1).aimAt("service", fixture.serviceAddress("master"), Duration.ofMillis(500));
            fixture.ledger().awaitWrites(50);
            long start = System.nanoTime();
            String script = "local start = redis.call('TIME')[1]"
                    + " repeat until redis.call('TIME')[1] - start >= 20 return 'done'";
            assertThat(fixture.group.redis(fixture.group.master(), "eval", script, "0"))
                    .isEqualTo("done");
            fixture.ledger().awaitWrites(500);
            report.row("A Lua script of 20 s", fixture.ledger().history().masters() - 1, pause(fixture, start));

            try (Jedis jedis = fixture.group.connect(fixture.group.master())) {
                DataSets.images(jedis, 11_000);
            }
            start = System.nanoTime();
            int fills = fillUnderLoad(fixture.group, start + UNDER_LOAD.toNanos());
            report.row(
                    UNDER_LOAD.toMinutes() + " minutes with every core busy, and " + fills + " fills of 1 GB",
                    fixture.ledger().history().masters() - 1,
                    pause(fixture, start));
            assertThat(fixture.ledger().history().masters())
                    .as(fixture.group::diagnosis)
                    .isEqualTo(1);
        }
    }

    private static int fillUnderLoad(Group group, long until) {
        for (int core = 0; core < Runtime.getRuntime().availableProcessors(); core++) {
            group.namespace()
                    .runPod(
                            "burner-" + core,
                            "while ((SECONDS < " + UNDER_LOAD.plusMinutes(2).toSeconds() + ")); do :; done; sleep 3600",
                            pod -> pod.getContainers()
                                    .getFirst()
                                    .setResources(
                                            new ResourceRequirements(null, null, Map.of("cpu", new Quantity("100m")))));
        }
        int fills = 0;
        for (; System.nanoTime() - until < 0; fills++) {
            group.scale(3).awaitReady();
            group.scale(2).awaitReady();
        }
        return fills;
    }

    private static String pause(FaultFixture fixture, long since) {
        return Report.seconds(fixture.ledger()
                        .history()
                        .longestOutage("service", since)
                        .length()
                        .toNanos()
                / 1e9);
    }
}
