package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.cluster.ServiceWriter;
import io.redisclusterplus.testkit.Eventually;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StorageIT extends ClusterTest {
    private static final String CLAIM = """
            ---
            {apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: trial},
             spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}}
            """;

    private void cutPower(Group group) {

        long term = group.status().intent().master().term();
        group.members().stream()
                .map(pod -> group.process(pod, "redis"))
                .toList()
                .forEach(ProcessHandle::destroyForcibly);
        group.await("another term", status -> status.intent().master().term() > term);
        group.awaitReady();
    }

    @SideBySide
    void afterEverythingRestartsTheNewestCopyBecomesMaster() {
        Group group = group("g", "{replicas: 2, storage: {size: 1Gi, mode: RDB, deleteWithResource: true}}")
                .awaitReady();
        String data = group.load(5);
        group.save("g-2");

        cutPower(group);

        assertThat(group.master()).isEqualTo("g-2");
        group.assertEveryMemberHas(data);
        namespace.kubectl("delete", "rcp", "g");
        Eventually.passes(
                () -> assertThat(namespace.kubectl("get", "pvc", "-o", "name")).isEmpty());
    }

    @SideBySide
    void safeByDefault() {
        String spec = "{replicas: 1, " + Group.DEFAULT_VOLUMES + "}";
        Group group = group("g", spec).awaitReady();
        String data = group.load(5);
        String password = group.password();
        cutPower(group);
        group.assertEveryMemberHas(data);
        assertThat(claimSizes()).isEqualTo("3Gi 3Gi");

        String pods = group.incarnations();
        group.patch("storage: {size: 4Gi}, config: {appendonly: yes}").awaitReady();
        Eventually.passes(() -> assertThat(claimSizes()).isEqualTo("4Gi 4Gi"));
        assertThat(namespace.get("statefulset/g", "{..resources.requests.storage}"))
                .isEqualTo("4Gi");
        assertThat(group.incarnations()).isEqualTo(pods);
        assertThatThrownBy(() -> group.patch("storage: {size: 1Gi}")).hasMessageContaining("cannot shrink");
        for (String change : List.of("enabled: false", "storageClassName: other")) {
            assertThatThrownBy(() -> group.patch("config: null, storage: {" + change + "}"))
                    .hasMessageContaining("cannot be changed in place");
        }

        group.discard();
        group.apply(spec);
        group.awaitReady().assertEveryMemberHas(data);
        assertThat(group.password()).isEqualTo(password);

        group.discard();
        namespace.kubectl("delete", "pvc", "--all");
        Eventually.passes(() ->
                assertThat(namespace.kubectl("get", "secrets", "-o", "name")).isEmpty());
    }

    private String claimSizes() {
        return namespace.get("pvc", "{.items[*].spec.resources.requests.storage}");
    }

    @SideBySide
    void volumesAreAddedToRunningGroupsWithNoWriteLost() throws Exception {
        Sandbox sandbox = Sandbox.required(cluster);
        Group lone = group("lone", "{replicas: 0}");
        Group three = group("three", "{replicas: 2}");
        try (ServiceWriter toLone = new ServiceWriter(sandbox, lone.awaitReady(), "master");
                ServiceWriter toThree = new ServiceWriter(sandbox, three.awaitReady(), "master")) {
            List.of(toLone, toThree).forEach(ServiceWriter::awaitMoreWrites);
            List.of(lone, three).forEach(group -> group.patch("storage: null"));
            for (Group group : List.of(lone, three)) {
                group.awaitReady();
                assertThat(group.members()).allMatch(pod -> group.count(pod, "aof_enabled") == 1);
            }
            toLone.assertNoneIsLost();
            toThree.assertNoneIsLost();
        }
        String data = lone.redis("lone-0", "debug", "digest");
        lone.hibernate();
        lone.patch("hibernate: false").awaitReady().assertEveryMemberHas(data);
    }

    private void makeTheClassTheDefault(boolean isDefault) {
        cluster.kubectl(
                "annotate",
                "storageclass/local",
                "--overwrite",
                "storageclass.kubernetes.io/is-default-class=" + isDefault);
    }

    @Test
    void withNoDefaultStorageClassReadyNamesBothWaysOutAndEachWorks() {
        Sandbox.required(cluster);
        makeTheClassTheDefault(false);
        try {
            // The API server hears of the change through a cache.
            Eventually.passes(() -> assertThat(namespace
                            .attempt(CLAIM, "create", "--dry-run=server", "-o", "jsonpath={.spec}", "-f", "-")
                            .orFail())
                    .doesNotContain("storageClassName"));
            List<Group> groups = Stream.of("named", "memory")
                    .map(name -> group(name, "{replicas: 0, " + Group.DEFAULT_VOLUMES + "}"))
                    .toList();
            for (Group group : groups) {
                assertThat(group.awaitReason("Ready", "NoStorageClass").message())
                        .contains("no default StorageClass", "spec.storage.storageClassName", "spec.storage.enabled");
            }

            groups.getFirst().patch("storage: {storageClassName: local}");
            groups.getLast().patch("storage: {enabled: false}");

            groups.forEach(Group::awaitReady);
            assertThat(namespace.get("pvc", "{.items[*].metadata.name}")).isEqualTo("data-named-0");
        } finally {
            makeTheClassTheDefault(true);
        }
    }
}
