package io.redisclusterplus.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.shards.Shards;
import io.redisclusterplus.e2e.shards.Writes;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/**
 * Three shards to four, by the operator and by {@code redis-cli} on the same pods, with one client writing meanwhile.
 */
class ReshardBench extends ClusterTest {
    private static final int KEYS = 1_000_000;

    @Test
    void besideRedisCli() throws IOException {
        Sandbox sandbox = Sandbox.required(cluster);
        Report report = new Report("reshard");
        report.table("Mover", "Time", "Client's p99", "Lost");
        Group group = group("g", "{shards: 3, replicas: 0}").awaitReady();
        Shards shards = new Shards(group).populate(KEYS, 100);
        measure(report, "Redis Cluster Plus, with the new pod's start", sandbox, group, () -> {
            group.apply("{shards: 4, replicas: 0}");
            group.awaitReady();
        });

        group.apply("{shards: 4, replicas: 0, paused: true}");
        group.awaitReason("Ready", "Paused");
        // redis-cli tells the other nodes to migrate to the address that it was given.
        String seed = group.pod("g-s0-0").getStatus().getPodIP() + ":6379";
        String emptied = group.redis("g-s3-0", "cluster", "myid") + "=0";
        for (String pipeline : List.of("10", "100")) {
            group.redis(
                    "g-s0-0",
                    "--cluster",
                    "rebalance",
                    seed,
                    "--cluster-pipeline",
                    "1000",
                    "--cluster-weight",
                    emptied);
            shards.assertClean();
            measure(
                    report,
                    "redis-cli --cluster rebalance, " + pipeline + " keys at a time",
                    sandbox,
                    group,
                    () -> group.redis(
                            "g-s0-0",
                            "--cluster",
                            "rebalance",
                            seed,
                            "--cluster-use-empty-masters",
                            "--cluster-pipeline",
                            pipeline));
            shards.assertClean();
        }
    }

    private static void measure(Report report, String mover, Sandbox sandbox, Group group, Runnable move)
            throws IOException {
        try (Writes load = new Writes(sandbox, group, "cluster")) {
            long start = System.nanoTime();
            move.run();
            double seconds = (System.nanoTime() - start) / 1e9;
            Writes.Outcome outcome = load.stop();
            assertThat(Long.parseLong(group.redis("g-s3-0", "dbsize"))).isGreaterThan(KEYS / 5);
            report.row(
                    mover,
                    Report.seconds(seconds),
                    String.format(Locale.ROOT, "%.1f ms", outcome.p99Micros() / 1000.0),
                    outcome.lost());
        }
    }
}
