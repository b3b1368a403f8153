package io.redisclusterplus.cli.doctor;

import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.ResourceDefinitionContext;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.Sync;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.cluster.Roster;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Checks one group, in the order in which things depend on each other. It changes nothing. */
public record Doctor(Kube kube, RedisClusterPlus group) {
    private static final String PLUGIN = "device plugin";
    private static final String NETWORK = "network";

    private static final String MULTUS_GROUP = "k8s.v1.cni.cncf.io";
    private static final ResourceDefinitionContext ATTACHMENTS = new ResourceDefinitionContext.Builder()
            .withGroup("k8s.cni.cncf.io")
            .withVersion("v1")
            .withKind("NetworkAttachmentDefinition")
            .withPlural("network-attachment-definitions")
            .withNamespaced(true)
            .build();

    public List<Finding> examine() {
        List<Finding> findings = new ArrayList<>(conditions());
        Sync sync = group.getSpec().sync();
        Sync.Rdma rdma = sync.rdma();
        if (sync.transport() == Sync.Policy.TCP) {
            findings.add(Finding.ok("rdma", name(), "spec.sync.transport is TCP, so RDMA is not checked"));
        } else if (rdma == null) {
            findings.add(ifAllowed(PLUGIN, this::noDeviceAskedFor));
        } else {
            findings.add(ifAllowed(PLUGIN, () -> devicePlugin(rdma.resourceName())));
            List<Pod> pods = runningPods();
            String network = rdma.network();
            findings.add(
                    network == null
                            ? Finding.ok(
                                    NETWORK,
                                    name(),
                                    "none is named, so the pods' own addresses must belong to the device")
                            : ifAllowed(NETWORK, () -> attachment(network, pods)));
            findings.addAll(trials(pods));
        }
        return findings;
    }

    private List<Finding> conditions() {
        RedisClusterPlusStatus status = group.getStatus();
        if (status == null || status.observedGeneration() != group.getMetadata().getGeneration()) {
            return List.of(Finding.failed(
                    "operator",
                    name(),
                    "it has not seen the latest spec",
                    "See that the operator's pods run, and that the chart's watchNamespaces includes "
                            + kube.namespace() + "."));
        }
        return Stream.concat(
                        status.condition("Ready").stream()
                                .map(it -> it.holds()
                                        ? Finding.ok("ready", name(), it.message())
                                        : Finding.failed("ready", name(), it.message(), null)),
                        status.condition("RehashRisk").stream()
                                .map(it -> it.holds()
                                        ? Finding.warning(
                                                "rehash", name(), "a harmful doubling is due", it.message() + ".")
                                        : Finding.ok(
                                                "rehash", name(), "no harmful doubling is due (" + it.reason() + ")")))
                .toList();
    }

    private Finding noDeviceAskedFor() {
        return Finding.warning(
                PLUGIN,
                name(),
                "the pods ask for no RDMA device, so replicas are filled over TCP",
                "For RDMA, set spec.sync.rdma.resourceName to a device plugin's resource. "
                        + offered(kube.client().nodes().list().getItems()));
    }

    private Finding devicePlugin(String resource) {
        List<Node> nodes = kube.client().nodes().list().getItems();
        long with = nodes.stream()
                .filter(node -> resources(node).anyMatch(resource::equals))
                .count();
        return with > 0
                ? Finding.ok(PLUGIN, name(), with + " of " + nodes.size() + " nodes offer " + resource)
                : Finding.failed(
                        PLUGIN,
                        name(),
                        "no node offers " + resource,
                        "Install an RDMA shared or SR-IOV device plugin, or correct spec.sync.rdma.resourceName. "
                                + offered(nodes));
    }

    private static String offered(List<Node> nodes) {
        List<String> devices = nodes.stream()
                .flatMap(Doctor::resources)
                .filter(name -> name.contains("/"))
                .distinct()
                .sorted()
                .toList();
        return devices.isEmpty() ? "No node offers any device." : "The nodes offer " + String.join(", ", devices) + ".";
    }

    private static Stream<String> resources(Node node) {
        return node.getStatus().getAllocatable().entrySet().stream()
                .filter(resource -> resource.getValue().getNumericalAmount().signum() > 0)
                .map(resource -> resource.getKey());
    }

    private Finding attachment(String network, List<Pod> pods) {
        if (kube.client().getApiGroup(ATTACHMENTS.getGroup()) == null) {
            return Finding.failed(
                    NETWORK,
                    name(),
                    "this cluster has no NetworkAttachmentDefinitions",
                    "Install Multus, or remove spec.sync.rdma.network if the device has the pods' own addresses.");
        }
        String full = network.contains("/") ? network : kube.namespace() + "/" + network;
        int slash = full.indexOf('/');
        if (kube.client()
                        .genericKubernetesResources(ATTACHMENTS)
                        .inNamespace(full.substring(0, slash))
                        .withName(full.substring(slash + 1))
                        .get()
                == null) {
            return Finding.failed(
                    NETWORK,
                    name(),
                    "the NetworkAttachmentDefinition " + full + " does not exist",
                    "Create it, or correct spec.sync.rdma.network.");
        }
        List<String> without = pods.stream()
                .filter(pod -> !pod.getMetadata()
                        .getAnnotations()
                        .getOrDefault(MULTUS_GROUP + "/network-status", "")
                        .contains('"' + full + '"'))
                .map(pod -> pod.getMetadata().getName())
                .toList();
        return without.isEmpty()
                ? Finding.ok(NETWORK, name(), full + " exists, and " + pods.size() + " running pods are attached to it")
                : Finding.failed(
                        NETWORK,
                        name(),
                        full + " is not attached to " + String.join(", ", without),
                        "See that Multus runs on their nodes, then delete these pods one at a time.");
    }

    private List<Pod> runningPods() {
        return kube
                .client()
                .pods()
                .inNamespace(kube.namespace())
                .withLabel(WellKnown.CLUSTER_LABEL, name())
                .list()
                .getItems()
                .stream()
                .filter(pod -> pod.getStatus().getContainerStatuses().stream()
                        .anyMatch(container -> container.getName().equals(WellKnown.SIDECAR_CONTAINER)
                                && container.getState().getRunning() != null))
                .toList();
    }

    /** Tries an RDMA read from one pod at a time, since each trial starts a process beside the source's sidecar. */
    private List<Finding> trials(List<Pod> pods) {
        List<String> names =
                pods.stream().map(pod -> pod.getMetadata().getName()).toList();
        if (names.isEmpty()) {
            return List.of(
                    Finding.failed("read", name(), "no pod runs, so memlock and an RDMA read cannot be tried", null));
        }
        String source = Roster.of(group).masters().stream()
                .map(MemberStatus::name)
                .filter(names::contains)
                .findFirst()
                .orElse(names.getFirst());
        Quantity tableSize = group.getSpec().sync().tableSize();
        Trial trial = new Trial(
                (pod, option) -> kube.kubectl()
                        .exec(
                                kube.namespace(),
                                pod,
                                WellKnown.SIDECAR_CONTAINER,
                                false,
                                List.of(
                                        "rcp-sync",
                                        "check",
                                        "--table-size="
                                                + tableSize.getNumericalAmount().longValue(),
                                        option)),
                group.getSpec().failoverTimeoutSeconds());
        return names.stream()
                .flatMap(reader -> trial.between(source, reader).stream())
                .toList();
    }

    private Finding ifAllowed(String check, Supplier<Finding> look) {
        try {
            return look.get();
        } catch (KubernetesClientException e) {
            if (e.getCode() != 403) {
                throw e;
            }
            return Finding.warning(
                    check, name(), "not checked: " + e.getStatus().getMessage(), null);
        }
    }

    private String name() {
        return group.getMetadata().getName();
    }
}
