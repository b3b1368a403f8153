package io.redisclusterplus.e2e.features;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Commands;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Prometheus on the sandbox's control node, with the chart's alerts. It scrapes as the chart's PodMonitors ask, in the
 * form that prometheus-operator would write. It is conda-forge's build, since Debian's cannot discover pods.
 */
final class Prometheus implements AutoCloseable {
    private static final String ADDRESS = "127.0.0.1:9090";
    private final Sandbox sandbox;
    private final Process server;

    Prometheus(Sandbox sandbox, Path folder) throws IOException {
        this.sandbox = sandbox;
        String monitors = Commands.run(
                "helm",
                "template",
                "rcp",
                "helm/rcp-operator",
                "-n",
                "rcp-system",
                "-a",
                "monitoring.coreos.com/v1/PodMonitor",
                "-s",
                "templates/monitoring.yaml");
        List<Object> jobs = new ArrayList<>();
        for (String monitor : monitors.replaceFirst("^---\n", "").split("\n---\n")) {
            jobs.add(job(new KubernetesSerialization().unmarshal(monitor, JsonNode.class)));
        }
        Path config = folder.resolve("prometheus.json");
        new ObjectMapper()
                .writeValue(
                        config.toFile(),
                        Map.of(
                                "global",
                                Map.of("scrape_interval", "2s", "evaluation_interval", "2s"),
                                "rule_files",
                                List.of(Path.of("helm/rcp-operator/monitoring/alerts.yaml")
                                        .toAbsolutePath()
                                        .toString()),
                                "scrape_configs",
                                jobs));
        server = sandbox.command(
                        "run",
                        "control",
                        Commands.run("tools/conda-program", "prometheus=2.34.0", "prometheus"),
                        "--config.file=" + config,
                        "--storage.tsdb.path=" + folder.resolve("data"),
                        "--web.listen-address=" + ADDRESS)
                .redirectErrorStream(true)
                .redirectOutput(Path.of("target/prometheus.log").toFile())
                .start();
    }

    private Map<String, Object> job(JsonNode monitor) {
        JsonNode endpoint = monitor.at("/spec/podMetricsEndpoints/0");
        List<Object> rules = new ArrayList<>();
        monitor.at("/spec/selector/matchLabels")
                .properties()
                .forEach(label -> rules.add(
                        keep("label_" + label.getKey(), label.getValue().asText())));
        for (JsonNode term : monitor.at("/spec/selector/matchExpressions")) {
            rules.add(keep(
                    "label_" + term.get("key").asText(),
                    term.get("values").valueStream().map(JsonNode::asText).collect(Collectors.joining("|"))));
        }
        rules.add(keep("container_port_name", endpoint.get("port").asText()));
        rules.add(Map.of("source_labels", List.of("__meta_kubernetes_namespace"), "target_label", "namespace"));
        rules.add(Map.of("source_labels", List.of("__meta_kubernetes_pod_name"), "target_label", "pod"));
        for (JsonNode rule : endpoint.path("relabelings")) {
            rules.add(rule.properties().stream()
                    .collect(
                            Collectors.toMap(field -> field.getKey().replace("Label", "_label"), Map.Entry::getValue)));
        }
        return Map.of(
                "job_name",
                monitor.at("/metadata/name").asText(),
                "honor_labels",
                endpoint.path("honorLabels").asBoolean(),
                "tls_config",
                Map.of(
                        "insecure_skip_verify",
                        endpoint.at("/tlsConfig/insecureSkipVerify").asBoolean()),
                "kubernetes_sd_configs",
                List.of(Map.of(
                        "role",
                        "pod",
                        "kubeconfig_file",
                        sandbox.kubeconfig().resolveSibling("pki/kubeconfig").toString())),
                "relabel_configs",
                rules);
    }

    private static Map<String, Object> keep(String ofPod, String pattern) {
        return Map.of(
                "action",
                "keep",
                "source_labels",
                List.of("__meta_kubernetes_pod_" + ofPod.replaceAll("\\W", "_")),
                "regex",
                pattern);
    }

    /** A line for each series, such as {@code {"job":"x"} => 1}, or the error. */
    String query(String expression) throws IOException {
        String answer = Commands.attempt(
                        sandbox.command(
                                "run",
                                "control",
                                "curl",
                                "-sS",
                                "--noproxy",
                                "*",
                                "--data-urlencode",
                                "query=" + expression,
                                "http://" + ADDRESS + "/api/v1/query"),
                        "")
                .output();
        if (!answer.startsWith("{\"status\":\"success\"")) {
            return answer;
        }
        return new ObjectMapper()
                .readTree(answer)
                .at("/data/result")
                .valueStream()
                .map(series ->
                        series.get("metric") + " => " + series.at("/value/1").asText())
                .collect(Collectors.joining("\n"));
    }

    @Override
    public void close() {
        Commands.kill(server);
    }
}
