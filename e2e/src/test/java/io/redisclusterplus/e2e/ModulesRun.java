package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.ServiceWait;
import io.redisclusterplus.testkit.Eventually;

class ModulesRun extends ClusterTest {
    private static final String MODULES = """
            modules: [{path: /opt/redis-stack/lib/rejson.so}, {path: /opt/redis-stack/lib/redisbloom.so},
              {path: /opt/redis-stack/lib/redisearch.so, args: [MAXSEARCHRESULTS, '777']}]""";

    private static String redis(Group group, String pod, String command) {
        return group.redis(pod, command.split(" "));
    }

    /** {@code via} is nothing, or the option that leads to another host. */
    private static void assertModulesAnswer(Group group, String pod, String via) {
        Eventually.passes(() -> {
            assertThat(redis(group, pod, via + "json.get doc:7 $.n")).isEqualTo("[7]");
            assertThat(redis(group, pod, via + "bf.mexists seen 7 never")).isEqualTo("1\n0");
            assertThat(redis(group, pod, via + "ft.search docs @n:[1\t1] nocontent"))
                    .isEqualTo("1\ndoc:1");
            assertThat(redis(group, pod, via + "ft.search docs * limit 0 0")).isEqualTo("500");
        });
    }

    @SideBySide
    void jsonSearchAndBloomGoThroughAFillAFailoverTheProxyAndABackup() {
        String image = "image: '" + cluster.image("redis-stack-server:7.4") + "', ";
        Group group = group("g", "{replicas: 0, proxy: {replicas: 1}, " + image + MODULES + "}")
                .awaitReady();
        assertThat(redis(group, "g-0", "ft.config get MAXSEARCHRESULTS")).endsWith("777");
        ServiceWait.from(group.namespace(), "g-0", "g-proxy");
        assertThat(redis(group, "g-0", "-h g-proxy ft.create docs on json schema $.n as n numeric"))
                .isEqualTo("OK");
        group.redis("g-0", "eval", """
                for i = 1, 500 do
                  redis.call('JSON.SET', 'doc:' .. i, '$', '{"n":' .. i .. '}')
                  redis.call('BF.ADD', 'seen', i)
                end""", "0");

        group.scale(1).awaitReady();
        assertModulesAnswer(group, "g-1", "");
        assertCursorIsReadWhereItWasOpened(group);

        group.crashRedis("g-0");
        group.await("the failover", status -> "g-1".equals(status.master()));
        group.awaitReady();
        assertThat(redis(group, "g-0", "-h g-proxy json.numincrby doc:500 $.n 1"))
                .isEqualTo("[501]");
        assertModulesAnswer(group, "g-0", "");
        assertModulesAnswer(group, "g-0", "-h g-proxy ");

        group.backUp("b");
        Group copy = group("copy", "{replicas: 0, restore: {backupName: b}, " + image + MODULES + "}");
        assertModulesAnswer(copy.awaitReady(), "copy-0", "");
        assertThat(redis(copy, "copy-0", "json.get doc:500 $.n")).isEqualTo("[501]");
    }

    private static void assertCursorIsReadWhereItWasOpened(Group group) {
        String cursor = redis(group, "g-0", "-h g-proxy ft.aggregate docs * load 1 @n withcursor count 1")
                .lines()
                .toList()
                .getLast();
        assertThat(redis(group, "g-0", "-h g-proxy -r 20 ft.cursor read docs " + cursor)
                        .lines())
                .filteredOn("n"::equals)
                .hasSize(20);
    }

    @SideBySide
    void anImagesOwnModulesAreLoadedOrSaidToBeLeftOut() {
        String bundle = "replicas: 0, image: '" + cluster.image("valkey-bundle:9.1") + "'}";
        Group plain = group("plain", "{" + bundle);
        Group sharded = group("sharded", "{shards: 2, " + bundle);
        Group stack = group("stack", "{replicas: 0, image: '" + cluster.image("redis-stack-server:7.4") + "'}");

        assertThat(redis(plain.awaitReady(), "plain-0", "bf.add seen 1")).isEqualTo("1");
        assertThat(redis(sharded.awaitReady(), "sharded-s0-0", "-c bf.add seen 1"))
                .endsWith("1");
        assertThat(stack.awaitReason("ConfigApplied", "SettingRefused").message())
                .contains("spec.modules", "from its CMD");
    }

    @SideBySide
    void aModuleThatCannotBeLoadedIsNamedAndLosesNothing() {
        Group group = group("g", "{replicas: 0}").awaitReady();
        group.redis("g-0", "set", "k", "v");
        assertThatThrownBy(() -> group.apply("{modules: [{path: rejson.so}]}")).hasMessageContaining("absolute path");
        assertThatThrownBy(() -> group.apply("{modules: [{path: /a.so}, {path: /a.so}]}"))
                .hasMessageContaining("twice");

        group.apply("{replicas: 0, modules: [{path: '/no such \"$(POD_IP).so', args: ['--port', '1']}]}");

        assertThat(group.awaitReason("Ready", "ContainerFailed").message())
                .contains("Can't load module from /no such \"$(POD_IP).so");
        assertThat(group.redis("g-0", "get", "k")).isEqualTo("v");
    }
}
