package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Eventually;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class StatusIT extends ClusterTest {
    @Test
    void statusIsTrue() {
        Group group = group("g", "{replicas: 1}").awaitReady();
        assertThat(group.status().transport()).isIn("TCP", "Direct");
        assertThat(group.awaitReason("RdmaActive", "RdmaUnavailable").message()).contains("there is no RDMA device");

        cluster.scaleOperator(0);
        try {
            group.scale(2);
            assertThat(namespace
                            .attempt("", "wait", "--for", "condition=Ready", "--timeout", "2s", "rcp/g")
                            .status())
                    .as("Ready is about the spec before")
                    .isNotZero();
        } finally {
            cluster.scaleOperator(2);
        }

        assertThat(group.awaitReady().status().readyReplicas()).isEqualTo(2);
    }

    @Test
    void aSidecarThatTheOperatorHasNeverReachedIsNamedWithItsAddressAndTheError() throws Exception {
        try (AutoCloseable cut = Sandbox.required(cluster).drop("node-3", List.of("FORWARD -p tcp --dport 7379"))) {
            Group group =
                    group("g", "{replicas: 0, podTemplate: {spec: {nodeSelector: {kubernetes.io/hostname: node-3}}}}");

            assertThat(group.awaitReason("Ready", "Unreachable").message())
                    .contains(group.pod("g-0").getStatus().getPodIP() + ":7379", "cannot connect");
        }
    }

    @Test
    void whatKeepsAPodFromRunningIsInACondition() {
        Group huge = group("huge", "{replicas: 0, resources: {limits: {memory: 9000Gi}}}");
        Group root = group("root", "{replicas: 0, sync: {rdma: {resourceName: example.com/card, lockMemory: true}}}");
        Group secret = group("secret", "{replicas: 0, auth: {secretName: absent}}");
        namespace.kubectl("create", "service", "clusterip", "taken-read", "--tcp", "80");
        Group taken = group("taken", "{replicas: 0}");

        assertThat(huge.awaitReason("Ready", "Unschedulable").message()).contains("huge-0", "Insufficient memory");
        assertThat(root.awaitReason("Ready", "PodsNotCreated").message()).contains("PodSecurity", "IPC_LOCK");
        assertThat(secret.awaitReason("Ready", "PasswordMissing").message()).contains("absent");
        assertThat(taken.awaitReason("Ready", "NameTaken").message()).contains("Service taken-read");
        assertThat(namespace.get("service/taken-read", "{.spec.ports[*].port}")).isEqualTo("80");
        Eventually.passes(() -> assertThat(huge.events()).contains("Warning", "Unschedulable"));

        huge.apply("{replicas: 0}");
        huge.awaitReady();
    }

    @Test
    void rdmaAsksForTheDeviceAndNeverFallsBackWhenItIsDemanded() {
        Sandbox.required(cluster).offerDevices("node-2", "rdma/hca_shared_devices_a", 8);
        String rdma = "rdma: {resourceName: rdma/hca_shared_devices_a, network: rdma-net}";
        Group group = group("g", "{replicas: 1, sync: {transport: RDMA, " + rdma + "}}");

        assertThat(group.awaitReason("Ready", "SyncFailed").message())
                .contains("g-1", "RDMA is unavailable", "no RDMA device");

        assertThat(group.count("g-0", "sync_full")).isZero();
        assertThat(group.status().transport()).isNull();
        Pod pod = group.pod("g-1");
        assertThat(pod.getSpec().getNodeName()).isEqualTo("node-2");
        assertThat(pod.getMetadata().getAnnotations()).containsEntry("k8s.v1.cni.cncf.io/networks", "rdma-net");
        assertThat(pod.getSpec().getContainers().getLast().getResources().getLimits())
                .containsKey("rdma/hca_shared_devices_a");

        group.apply("{replicas: 1, sync: {transport: Auto, " + rdma + "}}");
        assertThat(group.awaitReady().status().transport()).isIn("TCP", "Direct");
        assertThat(group.pod("g-1").getMetadata().getUid())
                .isEqualTo(pod.getMetadata().getUid());
    }

    @Test
    void lockMemoryGivesTheSidecarAnEffectiveIpcLockAndNothingElse() {
        Sandbox sandbox = Sandbox.required(cluster);
        cluster.kubectl(
                "label", "namespace", namespace.name(), "--overwrite", "pod-security.kubernetes.io/enforce=privileged");
        sandbox.offerDevices("node-1", "nvidia.com/sriov_rdma", 8);
        Group group = group("g", "{replicas: 1, sync: {rdma: {resourceName: nvidia.com/sriov_rdma, lockMemory: true}}}")
                .awaitReady();

        long sidecar = group.process("g-1", "sync").pid();
        assertThat(Path.of("/proc/" + sidecar + "/status")).content().contains("CapEff:\t0000000000004000");
    }
}
