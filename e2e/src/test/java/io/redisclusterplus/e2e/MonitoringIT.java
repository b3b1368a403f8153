package io.redisclusterplus.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What needs no cluster: the rules, the chart's monitoring objects, and the names of Redis's metrics. */
class MonitoringIT extends ProcessTest {
    private static String debian(String inPackage, String program) {
        assumeTrue(Commands.find("apt-get").isPresent(), "the program comes from Debian's packages");
        return Commands.run("e2e/monitoring/program", inPackage, program);
    }

    @Test
    void everyAlertFiresWhenItShouldAndNotBefore() throws IOException {
        assertThat(Commands.run(debian("prometheus", "promtool"), "test", "rules", "e2e/monitoring/alerts-test.yaml"))
                .contains("SUCCESS");
        Pattern.compile("alert: (\\w+)")
                .matcher(Files.readString(Path.of("helm/rcp-operator/monitoring/alerts.yaml")))
                .results()
                .forEach(alert -> assertThat(Path.of("e2e/monitoring/alerts-test.yaml"))
                        .content()
                        .contains(alert.group(1)));
    }

    @Test
    void everyQueryOfTheDashboardIsValid(@TempDir Path folder) throws IOException {
        ObjectMapper json = new ObjectMapper();
        List<Map<String, String>> rules =
                json.readTree(new File("helm/rcp-operator/monitoring/dashboard.json")).findValuesAsText("expr").stream()
                        .map(query -> Map.of("record", "panel", "expr", query.replaceAll("\\$__\\w+", "5m")))
                        .toList();
        Path file = Files.writeString(
                folder.resolve("rules.json"),
                json.writeValueAsString(Map.of("groups", List.of(Map.of("name", "all", "rules", rules)))));
        assertThat(Commands.run(debian("prometheus", "promtool"), "check", "rules", "--lint=none", file.toString()))
                .contains(rules.size() + " rules found");
    }

    @Test
    void theChartMakesMonitoringObjectsOnlyWhereTheirKindsExist(@TempDir Path folder) throws IOException {
        List<String> template = List.of("helm", "template", "rcp", "helm/rcp-operator");
        assertThat(Commands.run(with(template))).doesNotContain("monitoring.coreos.com");
        Path values = Files.writeString(
                folder.resolve("values.yaml"),
                "\uFEFFmonitoring:\r\n  dashboard: yes\r\n  labels: {release: prom}\r\n");
        assertThat(Commands.run(with(
                        template,
                        "-f",
                        values.toString(),
                        "-a",
                        "monitoring.coreos.com/v1/PodMonitor",
                        "-a",
                        "monitoring.coreos.com/v1/PrometheusRule")))
                .contains("kind: PodMonitor", "alert: RcpDataLost", "grafana_dashboard", "release: prom");
    }

    @Test
    void redissMetricsHaveTheNamesTypesAndLabelsOfRedisExporter() throws IOException {
        RedisServer master = own(RedisServer.start("--repl-diskless-sync-delay", "0"));
        RedisServer middle = own(RedisServer.start(
                "--replicaof",
                "127.0.0.1",
                Integer.toString(master.port()),
                "--appendonly",
                "yes",
                "--repl-diskless-sync-delay",
                "0"));
        master.run(DataSets::everyType);
        middle.awaitCaughtUpWith(master);
        own(RedisServer.start("--replicaof", "127.0.0.1", Integer.toString(middle.port())))
                .awaitCaughtUpWith(middle);
        assertThatThrownBy(() -> middle.run(jedis -> jedis.set("k", "v"))).hasMessageStartingWith("READONLY");
        String ours = freeAddress();
        String theirs = freeAddress();
        serve(middle, freeAddress(), "--metrics", ours);
        Process exporter = new ProcessBuilder(
                        debian("prometheus-redis-exporter", "prometheus-redis-exporter"),
                        "-redis.addr",
                        middle.address(),
                        "-web.listen-address",
                        theirs)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        own(() -> Commands.kill(exporter));

        Set<String> known = Eventually.waiting("the exporter")
                .ignoreExceptions()
                .until(() -> shapes(theirs), shapes -> !shapes.isEmpty());
        assertThat(shapes(ours))
                .hasSizeGreaterThan(100)
                .contains("redis_db_keys{db}", "redis_errors_total{err}")
                .isSubsetOf(known);
    }

    /** Each metric's type, and its name with the names of its labels. */
    private static Set<String> shapes(String address) throws IOException {
        try (InputStream page =
                URI.create("http://" + address + "/metrics").toURL().openStream()) {
            return new String(page.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> line.matches("(# TYPE )?redis_.*"))
                    .map(line -> line.startsWith("#")
                            ? line
                            : line.replaceAll("=\"[^\"]*\"| \\S+$", "").replaceAll("^(redis_instance_info).*", "$1"))
                    .collect(Collectors.toSet());
        }
    }
}
