package io.redisclusterplus.e2e.features;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.Plugin;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.cluster.ServiceWait;
import io.redisclusterplus.e2e.cluster.ServiceWriter;
import io.redisclusterplus.e2e.shards.Shards;
import io.redisclusterplus.testkit.Eventually;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The token is replaced under writes, and whoever knew the old one is locked out. */
class TokenRotationRun extends ClusterTest {
    private String asReplica(Group group, String pod, String password) {
        String user = "rcp-replication-" + namespace.get("rcp/" + group.name(), "{.metadata.uid}");
        String known = group.redis(pod, "acl", "users")
                .lines()
                .filter(user::startsWith)
                .filter(name -> name.startsWith("rcp-replication-"))
                .findFirst()
                .orElseThrow();
        return group.redis(pod, "auth", known, password);
    }

    private void rotateUnderWrites(Group group, Runnable trigger) throws Exception {
        ServiceWait.from(group.namespace(), group.members().getFirst(), group.name() + "-proxy");
        String pods = namespace.kubectl("get", "pods", "-o", "jsonpath={..metadata.uid} {..restartCount}");
        String old = namespace.secret("g-internal", "replication-password");
        List<Long> fullSyncs = fullSyncs(group);
        assertThat(asReplica(group, group.members().getFirst(), old)).isEqualTo("OK");

        try (ServiceWriter writer = new ServiceWriter(Sandbox.required(cluster), group, "proxy")) {
            writer.awaitMoreWrites();
            trigger.run();
            Eventually.holds(
                    "a new token",
                    () -> !namespace
                            .secret("g-internal", "replication-password")
                            .equals(old));
            group.awaitReason("TokenRotated", "TokenRotated");
            writer.awaitMoreWrites();
            writer.assertNoneIsLost();
            writer.assertNoneWasRefused();
        }

        String current = namespace.secret("g-internal", "replication-password");
        for (String pod : group.awaitReady().members()) {
            assertThat(asReplica(group, pod, old)).as(pod).startsWith("WRONGPASS");
            assertThat(asReplica(group, pod, current)).as(pod).isEqualTo("OK");
        }
        assertThat(namespace.kubectl("get", "pods", "-o", "jsonpath={..metadata.uid} {..restartCount}"))
                .isEqualTo(pods);
        assertThat(fullSyncs(group)).isEqualTo(fullSyncs);
    }

    private static List<Long> fullSyncs(Group group) {
        return group.members().stream()
                .map(pod -> group.count(pod, "sync_full"))
                .toList();
    }

    @Test
    void aGroupWithAProxyStillFillsFailsOverAndBacksUp() throws Exception {
        Group group = group("g", "{replicas: 2, proxy: {replicas: 1}, sync: {transport: TCP}}")
                .awaitReady();
        group.load(100);
        String master = group.master();

        rotateUnderWrites(group, () -> new Plugin(namespace).run("rotate-token", "g"));

        assertThat(group.master()).isEqualTo(master);
        String digest = group.redis(master, "debug", "digest");
        group.scale(3).awaitReady().assertEveryMemberHas(digest);
        group.crashRedis(master);
        group.await(
                "a failover",
                status -> status.master() != null && !status.master().equals(master));
        group.awaitReady().assertEveryMemberHas(digest);
        group.backUp("after");
    }

    @Test
    void shardsRotateByThemselvesWhenAUserLosesAccessAndStillMoveKeys() throws Exception {
        namespace.putSecret("admin", Map.of("password", "of-an-admin"));
        Group group = group(
                        "g",
                        "{shards: 2, replicas: 1, proxy: {replicas: 1},"
                                + " auth: {overlapSeconds: 0, users: [{name: admin,"
                                + " secretName: admin, rules: '~* +@all'}]}}")
                .awaitReady();
        Shards shards = new Shards(group).populate(2000, 100);
        assertThat(namespace.get("networkpolicy/g-cluster-bus", "{.spec.ingress[0].ports[*].port}"))
                .isEqualTo("16379");

        rotateUnderWrites(group, () -> namespace.putSecret("admin", Map.of("password", "of-the-next-admin")));

        long keys = shards.keys();
        group.patch("shards: 3").awaitReady();
        shards.assertClean();
        assertThat(shards.keys()).isEqualTo(keys);
    }
}
