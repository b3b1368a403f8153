package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.ServiceWait;
import io.redisclusterplus.e2e.shards.Shards;
import io.redisclusterplus.testkit.Eventually;

/** The product's main paths in few steps, since {@code make test SUITE=engines} takes them on every engine. */
class EngineRun extends ClusterTest {
    private static final String LIBRARY = "#!lua name=l\nredis.register_function('f', function() return 1 end)";

    @SideBySide
    void smallCountersAreScaledOutProxiedBackedUpAndRestoredOntoAVolume() {
        Group group = group("g", "{replicas: 0, proxy: {replicas: 1}}").awaitReady();
        group.redis("g-0", "eval", "for i = 0, 99999 do redis.call('INCR', i) end", "0");

        group.scale(2).awaitReady();
        ServiceWait.from(group.namespace(), "g-0", "g-proxy");
        Eventually.passes(() ->
                assertThat(group.redis("g-0", "-h", "g-proxy", "get", "99999")).isEqualTo("1"));
        String data = group.load(10);
        group.assertEveryMemberHas(data);
        group.backUp("b");

        Group copy = group("copy", "{replicas: 0, storage: {size: 1Gi, mode: RDB}, restore: {backupName: b}}");
        copy.awaitReady().assertEveryMemberHas(data);
        Eventually.passes(() -> assertThat(namespace.kubectl("exec", "copy-0", "--", "stat", "-c", "%a", "dump.rdb"))
                .as("saved under the entry point's umask")
                .isEqualTo("600"));
    }

    @SideBySide
    void aNewShardGetsItsSlotsAndTheFunctionsAndAShardFailsOver() {
        Group group = group("g", "{shards: 2, replicas: 0}").awaitReady();
        Shards shards = new Shards(group).populate(4000, 1000);
        shards.masters().forEach(master -> group.redis(master, "function", "load", LIBRARY));

        group.apply("{shards: 3, replicas: 1}");

        group.awaitReady();
        assertThat(shards.keys()).isEqualTo(4000);
        shards.awaitEveryReplica();
        group.crashRedis("g-s2-0");
        group.await(
                "the failover", status -> "g-s2-1".equals(status.shards().get(2).master()));
        group.awaitReady();
        assertThat(shards.masters())
                .allSatisfy(master ->
                        assertThat(group.redis(master, "fcall", "f", "0")).isEqualTo("1"));
        assertThat(shards.keys()).isEqualTo(4000);
        shards.assertClean();
    }
}
