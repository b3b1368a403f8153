package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.ServiceWait;
import io.redisclusterplus.testkit.Eventually;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A group in a small container, which is nearly full. */
class MemoryIT extends ClusterTest {
    private static final long MIB = 1 << 20;
    /** It overwrites 100,000 keys of 1 kB for five minutes at most. */
    private static final String OVERWRITE = "export REDISCLI_AUTH=%s; timeout 300 redis-cli -h g-master -r -1 eval"
            + " \"for i = 1, 500 do redis.call('set', 'key:' .. math.random(100000),"
            + " string.rep('x', 1000)) end\" 0 >/dev/null; sleep 600";

    /** Six that never read. The sockets of a port-forward would read for them, and can hold all that is published. */
    private static final String SUBSCRIBE = "for i in 1 2 3 4 5 6; do exec {socket}<>/dev/tcp/g-master/6379;"
            + " printf 'AUTH %s\\r\\nSUBSCRIBE news\\r\\n' >&$socket; done; sleep 600";

    private static String limit(String amount) {
        return "resources: {limits: {memory: " + amount + "}}";
    }

    private static void awaitMaxmemory(Group group, String pod, long limit) {
        Eventually.passes(() -> assertThat(group.count(pod, "maxmemory")).isEqualTo(limit * 7 / 10));
    }

    @SideBySide
    void doNoHarmToAFullCacheWhoseFillWaitsForTheLimitThatItNames() {
        Group group = group(
                        "g",
                        "{replicas: 0, " + limit("128Mi")
                                + ", config: {maxmemory-policy: allkeys-lru, maxmemory: 89mb}}")
                .awaitReady();
        String master = group.incarnations();
        namespace.runPod("load", ServiceWait.script("g-master") + OVERWRITE.formatted(group.password()), pod -> {});
        Eventually.holds("a full cache", () -> group.count("g-0", "evicted_keys") > 0);

        // A save that takes its time would have every page copied.
        group.redis("g-0", "config", "set", "rdb-key-save-delay", "1000");
        group.redis("g-0", "bgsave");
        assertThat(group.awaitReason("ConfigApplied", "BookkeepingFailed").message())
                .contains("g-0 could not take a snapshot");
        group.redis("g-0", "config", "set", "rdb-key-save-delay", "0");

        Matcher needed = Pattern.compile("up to (\\d+Mi)")
                .matcher(group.scale(1).awaitReason("Ready", "NotEnoughMemory").message());
        assertThat(needed.find()).isTrue();
        group.patch(limit(needed.group(1))).awaitReady();
        assertThat(group.incarnations()).startsWith(master.split(" ")[0]).endsWith(" 0 0 0 0");
    }

    @SideBySide
    void stalledSubscribersAreClosedAndPodsAreResizedInPlaceOnlyToWhatTheDataFits() {
        Group group = group("g", "{replicas: 1, " + limit("128Mi") + "}").awaitReady();
        String pods = group.incarnations();
        namespace.runPod(
                "subscribers", ServiceWait.script("g-master") + SUBSCRIBE.formatted(group.password()), pod -> {});
        Eventually.passes(
                () -> assertThat(group.redis("g-0", "pubsub", "numsub", "news")).endsWith("\n6"));
        group.redis("g-0", "-r", "400", "eval", "return redis.call('publish', 'news', string.rep('x', 200000))", "0");
        assertThat(group.redis("g-0", "pubsub", "numsub", "news")).endsWith("\n0");

        group.redis("g-0", "eval", "for i = 1, 60 do redis.call('set', i, string.rep('x', 900000)) end", "0");
        group.patch(limit("64Mi"));
        assertThat(group.awaitReason("Ready", "WouldNotFit").message()).contains("64 MiB holds 44 MiB");
        assertThat(namespace
                        .get("statefulsets,pods", "{..containers[?(@.name=='redis')].resources.limits.memory}")
                        .split(" "))
                .containsOnly("128Mi");

        group.patch("resources: {limits: {memory: 256Mi, cpu: 1}}").awaitReady();
        awaitMaxmemory(group, "g-0", 256 * MIB);
        // As a VerticalPodAutoscaler does it. The master may hold no more than its replica can.
        for (String pod : List.of("g-0", "g-1")) {
            group.resize(pod, pod.equals("g-0") ? "512Mi" : "300Mi");
        }
        awaitMaxmemory(group, "g-0", 300 * MIB);
        group.patch(limit("200Mi")).awaitReady();
        awaitMaxmemory(group, "g-0", 200 * MIB);
        assertThat(List.of(group.incarnations(), group.redis("g-1", "dbsize"))).containsExactly(pods, "60");
    }
}
