package io.redisclusterplus.e2e.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import org.junit.jupiter.api.Test;

/** {@code helm upgrade --reuse-values} brings the new operator, and keeps the last release's sidecar and proxy. */
class KeptValuesRun extends ClusterTest {
    @Test
    void theNewOperatorRunsGroupsOnTheOldImages() throws Exception {
        Sandbox sandbox = Sandbox.required(cluster);
        try {
            sandbox.installLastRelease();
            assertThat(cluster.installChart("--reuse-values")).contains("sync.image.tag is 0.1.0");
            cluster.scaleOperator(2);

            Group group = group("g", "{replicas: 1, proxy: {replicas: 1}}").awaitReady();
            assertThat(namespace.get("pods", "{..spec.containers[*].image}"))
                    .contains("rcp-sync:0.1.0", "rcp-proxy:0.1.0");
            group.awaitProxyFrom("g-0");
            String digest = group.load(10);
            group.crashRedis("g-0");
            group.await("a failover", status -> "g-1".equals(status.master()));
            group.awaitReady().assertEveryMemberHas(digest);
        } finally {
            cluster.installChart("--reset-values");
            cluster.scaleOperator(2);
        }
    }
}
