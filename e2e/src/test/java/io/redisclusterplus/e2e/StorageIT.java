package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Eventually;
import org.junit.jupiter.api.Test;

class StorageIT extends ClusterTest {
    private void cutPower(Group group) {

        long term = group.status().intent().master().term();
        group.members().stream()
                .map(pod -> group.process(pod, "redis"))
                .toList()
                .forEach(ProcessHandle::destroyForcibly);
        group.await("another term", status -> status.intent().master().term() > term);
        group.awaitReady();
    }

    @Test
    void afterEverythingRestartsTheNewestCopyBecomesMaster() {
        Group group = group("g", "{replicas: 2, storage: {size: 1Gi, deleteWithResource: true}}")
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

    @Test
    void anAofKeepsEveryWriteAndItsVolumeGrowsAndOutlivesTheResource() {
        String spec = "{replicas: 1, storage: {size: %s, mode: AOF}, config: {appendonly: yes}}";
        Group group = group("g", spec.formatted("1Gi")).awaitReady();
        String data = group.load(5);
        cutPower(group);
        group.assertEveryMemberHas(data);

        String pods = group.incarnations();
        group.apply(spec.formatted("2Gi"));
        group.awaitReady();
        Eventually.passes(() -> assertThat(namespace.get("pvc", "{.items[*].spec.resources.requests.storage}"))
                .isEqualTo("2Gi 2Gi"));
        assertThat(namespace.get("statefulset/g", "{..resources.requests.storage}"))
                .isEqualTo("2Gi");
        assertThat(group.incarnations()).isEqualTo(pods);
        assertThatThrownBy(() -> group.apply(spec.formatted("1Gi"))).hasMessageContaining("cannot shrink");
        assertThatThrownBy(() -> group.apply("{replicas: 1}")).hasMessageContaining("cannot be changed in place");

        namespace.kubectl("delete", "rcp", "g", "--cascade=foreground");
        group.apply(spec.formatted("2Gi"));
        group.awaitReady().assertEveryMemberHas(data);
    }
}
