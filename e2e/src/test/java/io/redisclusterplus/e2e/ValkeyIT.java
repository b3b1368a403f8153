package io.redisclusterplus.e2e;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Engine;
import org.junit.jupiter.api.Test;

/** The core of the product on Valkey. {@code make test SUITE=engines} runs more of it. */
class ValkeyIT extends ClusterTest {
    @Test
    void itFillsFailsOverAndComesBackFromItsVolumes() {
        Group group = group(
                        "g",
                        "{replicas: 1, storage: {size: 1Gi, mode: RDB}, image: '" + cluster.image(Engine.VALKEY_9_1)
                                + "'}")
                .awaitReady();
        String data = group.load(20);
        group.crashRedis("g-0");
        group.await("the failover", status -> "g-1".equals(status.master()));
        group.awaitReady().assertEveryMemberHas(data);

        long term = group.status().intent().master().term();
        group.save("g-0");
        namespace.kubectl("delete", "pods", "--all", "--grace-period=1");
        group.await("another term", status -> status.intent().master().term() > term);
        group.awaitReady().assertEveryMemberHas(data);
    }
}
