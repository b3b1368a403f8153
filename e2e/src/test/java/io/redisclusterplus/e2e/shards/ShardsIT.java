package io.redisclusterplus.e2e.shards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.Transaction;

class ShardsIT extends ClusterTest {
    @Test
    void threeToFourToThreeUnderLoadLosesNothingThoughTheOperatorIsKilled() throws IOException {
        Sandbox sandbox = Sandbox.required(cluster);
        String spec = "{shards: %d, replicas: 1, proxy: {replicas: 1}}";
        Group group = group("g", spec.formatted(3)).awaitReady();
        Shards shards = new Shards(group).populate(60_000, 100);
        assertThat(namespace
                        .kubectl("get", "pods", "-l", "redisclusterplus.io/shard=1", "-o", "jsonpath={..nodeName}")
                        .split(" "))
                .doesNotHaveDuplicates();
        assertThatThrownBy(() -> group.apply(spec.formatted(1))).hasMessageContaining("spec.restore");

        try (Writes aware = new Writes(sandbox, group, "cluster");
                Writes plain = new Writes(sandbox, group, "plain")) {
            group.apply(spec.formatted(4));
            group.await(
                    "a plan",
                    status -> !status.intent().sharding().plan().isEmpty()
                            || status.intent().sharding().shards() == 4);
            cluster.kubectl("-n", "rcp-system", "delete", "pods", "--all", "--force", "--grace-period=0");
            cluster.scaleOperator(2);
            assertThat(group.awaitReady().status().shards())
                    .hasSize(4)
                    .allSatisfy(shard -> assertThat(shard.slots()).isBetween(3700, 4500));
            shards.assertClean();

            group.apply(spec.formatted(3));
            assertThat(group.awaitReady().members()).hasSize(6);
            Writes.Outcome viaProxy = plain.stop();
            Writes.Outcome direct = aware.stop();
            assertThat(List.of(direct.lost(), viaProxy.lost(), viaProxy.errors()))
                    .containsOnly(0L);
            assertThat(shards.keys())
                    .isBetween(
                            60_000 + direct.acknowledged() + viaProxy.acknowledged(),
                            60_000 + direct.acknowledged() + direct.errors() + viaProxy.acknowledged());
        }
        shards.assertClean();
        shards.awaitEveryReplica();
    }

    @Test
    void aReplicaThatFallsOffTheBacklogIsFilledByItsSidecar() {
        Group group = group("g", "{shards: 2, replicas: 1, sync: {transport: TCP}, config: {repl-backlog-size: 1mb}}")
                .awaitReady();
        Shards shards = new Shards(group);
        String restarts = "{.status.containerStatuses[?(@.name=='redis')].restartCount}";

        outrun(group, shards, 100);
        assertThat(namespace.get("pod/g-s0-1", restarts))
                .as("starts from a table's copy")
                .isEqualTo("1");

        group.patch("sync: {transport: Auto}").awaitReady();
        outrun(group, shards, 101);
        String transport = group.status().members().get(1).transport();
        assertThat(transport + " " + namespace.get("pod/g-s0-1", restarts)).isIn("Direct 1", "TCP 2");
        assertThat(namespace.fetch("g-s0-0:9121", "/metrics").orFail())
                .contains("rcp_snapshots_total 3", "rcp_native_full_syncs_total 0");
    }

    /** In one step, the master drops its replica and writes more than its backlog holds. */
    private void outrun(Group group, Shards shards, int kilobytes) {
        try (Jedis master = group.connect("g-s0-0");
                Transaction transaction = master.multi()) {
            transaction.sendCommand(Protocol.Command.CLIENT, "KILL", "TYPE", "replica");
            transaction.eval(
                    "for i = 1, 40 do redis.call('SET', KEYS[1] .. i, string.rep('x', ARGV[1])) end",
                    List.of("{b}"),
                    List.of(kilobytes + "000"));
            transaction.exec();
        }
        Eventually.waiting("the replica")
                .ignoreExceptions()
                .until(() -> group.redis("g-s0-1", "info", "replication").contains("master_link_status:up"));
        group.awaitReady();
        shards.awaitEveryReplica();
    }

    @Test
    void valkeyMovesSlotsAtomically() {
        String spec = "{shards: %d, replicas: 0, image: '" + cluster.image(Engine.VALKEY_9_1) + "'}";
        Group group = group("g", spec.formatted(3)).awaitReady();
        assertThat(group.status().shards()).extracting(shard -> shard.slots()).containsExactly(5462, 5461, 5461);
        Shards shards = new Shards(group).populate(4000, 10_000);

        group.apply(spec.formatted(2));
        group.awaitReady();

        assertThat(shards.keys()).isEqualTo(4000);
        assertThat(group.redis(group.masterOf(0), "cluster", "getslotmigrations"))
                .contains("IMPORT", "success");
        shards.assertClean();
    }
}
