package io.redisclusterplus.e2e.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrometheusRun extends ClusterTest {
    @Test
    void everyQueryOfTheDashboardHasDataAndAFaultFiresItsAlert(@TempDir Path folder) throws IOException {
        assumeTrue(Commands.find("micromamba").isPresent(), "Prometheus comes from conda-forge");
        try (Prometheus prometheus = new Prometheus(Sandbox.required(cluster), folder)) {
            Group group = group("g", "{replicas: 0, proxy: {replicas: 1}, sync: {transport: TCP}}")
                    .awaitReady();
            String firing = "ALERTS{alertstate='firing', namespace='" + namespace.name() + "'}";
            group.load(50);
            group.scale(1).awaitReady();

            List<String> queries = new ObjectMapper()
                    .readTree(new File("helm/rcp-operator/monitoring/dashboard.json"))
                    .findValuesAsText("expr");
            assertThat(queries).isNotEmpty();
            for (String query : queries) {
                String filled = query.replace("$namespace", namespace.name())
                        .replace("$cluster", "g")
                        .replaceAll("\\$__\\w+", "5m");
                Eventually.passes(
                        () -> assertThat(prometheus.query(filled)).as(filled).containsPattern("=> \\d"));
            }
            Eventually.passes(() -> assertThat(prometheus.query("count(up{namespace='" + namespace.name() + "'} == 1)"))
                    .endsWith("=> 3"));
            assertThat(prometheus.query(firing)).isEmpty();

            group.scale(0).awaitReady();
            group.crashRedis(group.master());

            Eventually.passes(() -> assertThat(prometheus.query(firing)).contains("RcpDataLost", "\"cluster\":\"g\""));
        }
    }
}
