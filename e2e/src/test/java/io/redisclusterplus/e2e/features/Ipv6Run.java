package io.redisclusterplus.e2e.features;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.cluster.ServiceWriter;
import io.redisclusterplus.e2e.shards.Shards;
import org.junit.jupiter.api.Test;

/** Needs a sandbox that was started with {@code SANDBOX_IP_FAMILY=ipv6}, as by {@code make test-cluster SUITE=ipv6}. */
class Ipv6Run extends ClusterTest {
    @Test
    void aGroupFillsFailsOverAndBacksUp() throws Exception {
        Group group = group("g", "{replicas: 1, proxy: {replicas: 1}, sync: {transport: TCP}}")
                .awaitReady();
        assertThat(namespace.get("pod/g-0", "{.status.podIPs[*].ip}"))
                .contains(":")
                .doesNotContain(".");
        String digest = group.load(100);
        group.scale(2).awaitReady().assertEveryMemberHas(digest);
        assertThat(namespace.fetch("g-2:9121", "/metrics").orFail()).contains("redis_up 1");

        try (ServiceWriter writer = new ServiceWriter(Sandbox.required(cluster), group, "proxy")) {
            writer.awaitMoreWrites();
            group.requestSwitchover("g-1");
            group.await("the switchover", status -> "g-1".equals(status.master()));
            writer.awaitMoreWrites();
            writer.assertNoneIsLost();
        }

        digest = group.awaitReady().redis("g-1", "debug", "digest");
        group.assertEveryMemberHas(digest);
        group.crashRedis("g-1");
        group.await(
                "a failover",
                status -> status.master() != null && !status.master().equals("g-1"));
        group.awaitReady().assertEveryMemberHas(digest);
        group.backUp("b");
        group("restored", "{replicas: 0, restore: {backupName: b}}")
                .awaitReady()
                .assertEveryMemberHas(digest);
    }

    @Test
    void shardsGrowAndServeThroughTheProxy() throws Exception {
        Group group =
                group("g", "{shards: 2, replicas: 1, proxy: {replicas: 1}}").awaitReady();
        Shards shards = new Shards(group).populate(2000, 100);

        try (ServiceWriter writer = new ServiceWriter(Sandbox.required(cluster), group, "proxy")) {
            writer.awaitMoreWrites();
            group.patch("shards: 3").awaitReady();
            writer.awaitMoreWrites();
            writer.assertNoneIsLost();
        }

        shards.assertClean();
        shards.awaitEveryReplica();
    }
}
