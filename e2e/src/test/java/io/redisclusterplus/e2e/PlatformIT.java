package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Group;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class PlatformIT extends ClusterTest {
    private static final String SPEC = """
            {storage: {enabled: false},
             replicas: 1, service: {type: NodePort, annotations: {lb: internal}},
             podTemplate: {metadata: {labels: {team: a}, annotations: {note: b}},
               spec: {nodeSelector: {kubernetes.io/os: linux}, tolerations: [{key: x, operator: Exists}],
                 securityContext: {supplementalGroups: [7]},
                 containers: [{name: extra, image: '%s', command: [sleep, '600'],
                   securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}}]}}}""";

    @Test
    void thePodsAndServicesAreAsAskedAndApplyingTwiceChangesNothing() throws IOException {
        String spec = SPEC.formatted(cluster.redisImage());
        Group group = group("g", spec).awaitReady();
        assertThat(namespace.get(
                        "pod/g-1", "{.metadata.labels.team} {.metadata.annotations.note} {.spec.containers[*].name}"))
                .isEqualTo("a b redis sync extra");
        assertThat(namespace.get("service/g-read", "{.spec.type} {.metadata.annotations.lb}"))
                .isEqualTo("NodePort internal");

        Supplier<String> versions = () -> namespace.get(
                "services,secrets,statefulsets,pods",
                "{..metadata.uid} {..generation} {.items[?(@.kind=='Service')].metadata.resourceVersion}");
        String before = versions.get();
        assertThat(namespace.attempt(Group.yaml("g", spec), "apply", "-f", "-").orFail())
                .endsWith("unchanged");
        group.awaitReady();
        assertThat(versions.get()).isEqualTo(before);
        assertThat(namespace.kubectl(
                        "get",
                        "rcp/g",
                        "--show-managed-fields",
                        "-o",
                        "jsonpath={.metadata.generation} {.metadata.managedFields[?(@.fieldsV1.f:spec)].manager}"))
                .isEqualTo("1 kubectl-client-side-apply");
        assertEveryMetricOfTheChartIsServed();
    }

    private void assertEveryMetricOfTheChartIsServed() throws IOException {
        namespace.kubectl("exec", "g-0", "--", "redis-cli", "set", "k", "v");
        String served = cluster.leadersMetrics()
                + namespace.fetch("g-0:9121", "/metrics").orFail();
        for (String file : List.of("alerts.yaml", "dashboard.json")) {
            // The rest are about features that this group does not use.
            Pattern.compile("\\b(?!rcp_backup|rcp_rehash|rcp_certificate)(rcp|redis)_\\w+")
                    .matcher(Files.readString(Path.of("helm/rcp-operator/monitoring", file)))
                    .results()
                    .forEach(name -> assertThat(served).contains("\n" + name.group()));
        }
        assertThat(served)
                .containsPattern("rcp_cluster_condition.cluster=.g.,namespace=." + namespace.name()
                        + ".,reason=.Ready.,type=.Ready.,?} 1");
    }

    @Test
    void aPausedGroupIsLeftAloneAndAnAutoscalerDrivesAnother() {
        Group group = group("g", "{replicas: 1}").awaitReady();
        group.apply("{replicas: 0, paused: true, config: {hz: 12}, image: 'localhost:1/none:1'}");
        group.awaitReason("Ready", "Paused");
        group.crashRedis("g-0");
        group.await("a failover all the same", status -> "g-1".equals(status.master()) && status.readyReplicas() == 1);
        assertThat(group.redis("g-1", "config", "get", "hz")).isEqualTo("hz\n10");
        assertThat(namespace.get("statefulset/g", "{.spec.replicas} {..containers[0].image}"))
                .isEqualTo("2 " + cluster.redisImage());

        group.apply("{replicas: 1, config: {hz: 12}}");
        namespace.kubectl("autoscale", "rcp/g", "--min", "2", "--max", "3");
        group.await("the autoscaler's minimum", status -> status.readyReplicas() == 2);
        assertThat(group.redis("g-2", "config", "get", "hz")).isEqualTo("hz\n12");
    }
}
