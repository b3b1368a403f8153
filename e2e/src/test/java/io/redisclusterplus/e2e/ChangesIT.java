package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Eventually;
import org.junit.jupiter.api.Test;

class ChangesIT extends ClusterTest {
    @Test
    void settingsAndThePasswordChangeLiveAndAnUnknownSettingBreaksNothing() {
        Group group = group("g", "{replicas: 1}").awaitReady();
        String pods = group.incarnations();
        String password = "p a\"ss'#é $(x)";
        namespace.kubectl("create", "secret", "generic", "mine", "--from-literal", "password=" + password + "\n");

        group.apply("{replicas: 1, minReplicas: 1, auth: {secretName: mine},"
                + " config: {MaxMemory: 100mb, hz: 20, no-such-setting: yes, lazyfree-lazy-expire: yes,"
                + " loglevel: \"notice\\nmaxclients 1\"}}");

        assertThat(group.awaitReason("Ready", "SettingRefused").message())
                .contains("spec.config.no-such-setting", "spec.config.loglevel");
        group.awaitReason("ConfigApplied", "SettingRefused");
        group.awaitReason("MasterAvailable", "Serving");
        String[] read = {
            "--no-auth-warning",
            "-a",
            password,
            "config",
            "get",
            "maxmemory",
            "hz",
            "min-replicas-to-write",
            "lazyfree-lazy-expire"
        };
        assertThat(group.redis("g-0", read).lines())
                .containsSequence("maxmemory", "104857600")
                .containsSequence("hz", "20")
                .containsSequence("lazyfree-lazy-expire", "yes")
                .containsSequence("min-replicas-to-write", "1");

        group.apply("{replicas: 1}");

        group.awaitReady().awaitReason("ConfigApplied", "Applied");
        assertThat(group.redis("g-1", "config", "get", "hz")).isEqualTo("hz\n10");
        assertThat(group.incarnations()).isEqualTo(pods);
    }

    @Test
    void aBadImageStopsAtTheFirstReplicaAndACorrectedSpecRollsEveryPodWithTheMasterLast() {
        Group group = group("g", "{replicas: 2}").awaitReady();
        String data = group.load(20);
        String untouched = namespace.kubectl("get", "pods", "g-0", "g-1", "-o", "jsonpath={..metadata.uid}");

        group.apply("{replicas: 2, image: 'localhost:1/no-such-image:1'}");

        assertThat(group.awaitReason("Ready", "ImagePullFailed").message()).contains("g-2", "no-such-image");
        assertThat(namespace.kubectl("get", "pods", "g-0", "g-1", "-o", "jsonpath={..metadata.uid}"))
                .isEqualTo(untouched);
        assertThat(group.status().condition("MasterAvailable").orElseThrow().holds())
                .isTrue();

        group.apply("{replicas: 2, image: '" + cluster.laterImage() + "'}");

        group.awaitReady().assertEveryMemberHas(data);
        assertThat(group.images()).containsOnly(cluster.laterImage());
        assertThat(group.events()).containsSubsequence("Replacing g-1", "g-0 is the last to be updated");

        group.apply("{replicas: 2}");

        assertThat(group.awaitReason("Ready", "SyncFailed").message()).contains("older than the source's Redis");
        assertThat(group.status().readyReplicas()).isEqualTo(1);
        assertThat(group.redis(group.master(), "debug", "digest")).isEqualTo(data);
    }

    @Test
    void dataBeatsEmptiness() {
        Group group = group("g", "{replicas: 1}").awaitReady();
        String data = group.load(5);

        cluster.scaleOperator(0);
        try {
            group.crashRedis("g-0");
            Eventually.passes(() -> assertThat(namespace
                            .attempt("", "exec", "g-0", "-c", "redis", "--", "redis-cli", "set", "k", "v")
                            .output())
                    .contains("READONLY"));
            assertThat(group.redis("g-1", "debug", "digest")).isEqualTo(data);
        } finally {
            cluster.scaleOperator(2);
        }

        group.await("the replica to take over", status -> "g-1".equals(status.master()));
        group.awaitReady().assertEveryMemberHas(data);
    }

    @Test
    void withNoCopyLeftItStartsEmptyAndSaysSo() {
        Group group = group("g", "{replicas: 0}").awaitReady();
        group.redis("g-0", "set", "k", "v");

        group.crashRedis("g-0");

        assertThat(group.awaitReason("DataPreserved", "StartedEmpty").holds()).isFalse();
        assertThat(group.awaitReady().redis("g-0", "setnx", "k", "v")).isEqualTo("1");
        Eventually.passes(() -> assertThat(group.events()).contains("Warning", "g-0 started empty"));
    }

    @Test
    void noMixing() {
        namespace.kubectl("create", "secret", "generic", "shared", "--from-literal", "password=same");
        Group ours = group("ours", "{replicas: 1, auth: {secretName: shared}}");
        Group theirs = group("theirs", "{replicas: 0, auth: {secretName: shared}}");
        ours.awaitReady().redis("ours-0", "set", "owner", "ours");
        theirs.awaitReady().redis("theirs-0", "set", "owner", "theirs");
        Eventually.passes(() -> assertThat(ours.redis("ours-1", "get", "owner")).isEqualTo("ours"));

        // To Redis this is what it looks like when another group's pod takes over its master's address.
        ours.redis("ours-1", "replicaof", theirs.pod("theirs-0").getStatus().getPodIP(), "6379");

        Eventually.passes(() -> assertThat(ours.redis("ours-1", "role"))
                .contains(ours.pod("ours-0").getStatus().getPodIP() + "\n6379\nconnected"));
        assertThat(ours.redis("ours-1", "get", "owner")).isEqualTo("ours");
        assertThat(theirs.count("theirs-0", "sync_full")).isZero();
    }

    @Test
    void aSwitchoverToSomethingElseThanAReplicaIsRefused() {
        Group group = group("g", "{replicas: 0}").awaitReady();

        group.requestSwitchover("g-7");

        Eventually.passes(() -> assertThat(group.events()).contains("SwitchoverRefused", "g-7"));
        assertThat(namespace.get("rcp/g", "{.metadata.annotations}")).doesNotContain("switchover");
    }

    @Test
    void aMasterThatCanGetNoHeirDoesNotHoldUpTheDeletionOfItsNamespace() {
        group("g", "{replicas: 0}").awaitReady();

        cluster.kubectl("delete", "namespace", namespace.name(), "--wait=false");

        // It would wait for five minutes, which is longer than this does.
        Eventually.passes(
                () -> assertThat(namespace.kubectl("get", "pods", "-o", "name")).isEmpty());
    }
}
