package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Eventually;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ChartIT extends ClusterTest {
    private static final String OPERATOR = "system:serviceaccount:rcp-system:rcp-operator";

    private boolean operatorMay(String verb, String resource, String in) {
        List<String> question = List.of("auth", "can-i", verb, resource, "-n", in, "--as", OPERATOR);
        return cluster.attempt("", "kubectl", question).status() == 0;
    }

    @Test
    void theOtherOperatorLeadsWhenTheLeaderIsStopped() {
        Eventually.holds(
                "a leader",
                () -> cluster.kubectl("-n", "rcp-system", "get", "pods", "-o", "name")
                                .contains("pod/" + cluster.leader())
                        && !cluster.leader().isEmpty());
        String first = cluster.leader();

        cluster.kubectl("-n", "rcp-system", "delete", "pod", first);

        assertThat(group("g", "{replicas: 0}").awaitReady().master()).isEqualTo("g-0");
        assertThat(cluster.leader()).isNotEqualTo(first);
    }

    @Test
    void aNamespacedReleaseHasRightsOnlyThereAndNeitherUpgradeNorUninstallTouchesARedis() {
        Group group = group("g", "{replicas: 1}").awaitReady();
        String pods = group.incarnations();
        group.redis("g-0", "set", "k", "1");
        assertThat(operatorMay("get", "secrets", "default")).isTrue();
        namespace.putSecret("theirs", Map.of("key", "value"));
        assertThatThrownBy(() -> namespace.kubectl("delete", "secret/theirs", "--as", OPERATOR))
                .hasMessageContaining("deletes no Secret");
        assertThat(operatorMay("create", "rolebindings", "default")).isFalse();
        try {
            String notes = cluster.installChart("--set", "watchNamespaces={" + namespace.name() + "}");
            cluster.scaleOperator(2);

            assertThat(notes).contains("watches " + namespace.name());
            assertThat(operatorMay("get", "secrets", "default")).isFalse();
            assertThat(operatorMay("get", "namespaces/" + namespace.name(), namespace.name()))
                    .isTrue();
            group.apply("{replicas: 1, config: {hz: 11}}");
            assertThat(group.awaitReady().redis("g-1", "config", "get", "hz")).endsWith("11");
            cluster.helm("uninstall", "rcp", "-n", "rcp-system", "--wait", "--cascade", "foreground");
            assertThat(group.redis("g-1", "-h", "g-master", "incr", "k")).isEqualTo("2");
        } finally {
            cluster.installChart();
            cluster.scaleOperator(2);
        }
        assertThat(group.awaitReady().incarnations()).isEqualTo(pods);
    }

    @Test
    void aMistypedValueOrAnEmptiedSectionIsRefused() {
        assertThatThrownBy(() -> cluster.installChart("--dry-run=client", "--set", "monitoring=null"))
                .hasMessageContaining("missing property 'monitoring'");
        assertThatThrownBy(() -> cluster.installChart("--dry-run=client", "--set", "watchNamespace=x"))
                .hasMessageContaining("watchNamespace");
    }
}
