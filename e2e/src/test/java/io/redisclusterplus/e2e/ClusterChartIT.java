package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Group;
import java.util.List;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

/** The chart {@code rcp-cluster}, installed for real. */
class ClusterChartIT extends ClusterTest {

    @Test
    void valuesMakeAGroupThatTakesTheirPasswordAndLeavesWithTheRelease() {
        String values = """
                replicas: 0
                auth: {password: from-the-values}
                persistence: {enabled: true, size: 1Gi}
                backup: {enabled: true, destination: {volume: {claimName: backups}}}
                extraSpec: {config: {hz: 11}}
                """;
        List<String> install = List.of("install", "g", "helm/rcp-cluster", "-n", namespace.name(), "-f", "-");

        String notes = cluster.attempt(values, "helm", install).orFail();

        assertThat(notes).contains("g-master." + namespace.name(), "get secret g-password");
        try (Group group = Group.existing(namespace, "g", false).awaitReady();
                Jedis client = new Jedis("127.0.0.1", group.forward("g-0", 6379))) {
            client.auth("from-the-values");
            assertThat(client.set("k", "v")).isEqualTo("OK");
            assertThat(client.configGet("hz")).containsEntry("hz", "11");
        }
        assertThat(namespace.get("pvc", "{.items[*].spec.resources.requests.storage}"))
                .isEqualTo("1Gi");
        namespace.kubectl("wait", "--for", "condition=Ready", "--timeout", "1m", "redisclusterplusbackupschedule/g");

        cluster.helm("uninstall", "g", "-n", namespace.name(), "--wait");

        assertThat(namespace.kubectl("get", "rcp,redisclusterplusbackupschedules", "-o", "name"))
                .isEmpty();
    }
}
