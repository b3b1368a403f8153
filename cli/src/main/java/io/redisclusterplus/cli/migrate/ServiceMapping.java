package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** How clients reach the group: its Services, the proxy that stands in for Sentinel, and the NetworkPolicy. */
record ServiceMapping(HelmRelease release, Values values, Draft draft) {
    private static final String CLUSTER_IP = "ClusterIP";

    /** Annotations that claim a DNS name or an address, which two Services cannot have at once. */
    private static final String EXCLUSIVE =
            "external-dns\\..*|.*(?i:eip-allocations|load-?balancer-?(ips?|ipv[46]|name)"
                    + "|private-ipv4-addresses|pip-name|dns-label-name|lb-ipam-ips|lbipam.cilium.io/ips)";

    private static final List<String> PRIVATE_RANGES = List.of("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16");

    void apply() {
        switch (release.topology()) {
            case STANDALONE -> service(release.masterKey() + ".service.", "master");
            case REPLICATION -> {
                service(release.masterKey() + ".service.", "master");
                service(release.replicaKey() + ".service.", "replicas");
            }
            case SENTINEL -> sentinel();
            case CLUSTER -> {
                // Only the proxy can serve clients that cannot reach the pods.
                boolean outside =
                        !values.text("service.type").orElse(CLUSTER_IP).equals(CLUSTER_IP);
                if (outside) {
                    draft.spec("proxy").put("replicas", 2);
                }
                service("service.", outside ? "proxy" : "read");
            }
        }
        networkPolicy();
    }

    static String masterName(HelmRelease release) {
        return release.objectName("sentinel.masterSet", "sentinel.primarySet").orElse("my" + release.masterKey());
    }

    private void sentinel() {
        ObjectNode proxy = draft.spec("proxy").put("replicas", 2);
        String masterName = masterName(release);
        // Naming the master is also what opens Sentinel's port on a Service that is not ClusterIP.
        if (!service("sentinel.service.", "proxy").equals(CLUSTER_IP) || !masterName.equals("mymaster")) {
            proxy.put("sentinelMasterName", masterName);
        }
        if (values.flag(false, "sentinel.masterService.enabled")) {
            service("sentinel.masterService.", "master");
        }
    }

    /** Carries one Service's settings over, and returns its type. */
    private String service(String prefix, String name) {
        String path = "services/" + name;
        String type = values.text(prefix + "type").orElse(CLUSTER_IP);
        if (!type.matches("ClusterIP|NodePort|LoadBalancer")) {
            throw Values.invalid(prefix + "type", "ClusterIP, NodePort or LoadBalancer");
        }
        if (!type.equals(CLUSTER_IP)) {
            draft.spec(path).put("type", type);
            int nodePort = values.number(
                    0, 0, 65_535, prefix + "nodePorts." + release.chart().engine(), prefix + "nodePort");
            if (nodePort > 0) {
                draft.afterUninstall().withObject("/" + path).put("nodePort", nodePort);
            }
        }
        draft.textMap(prefix + "annotations", values.get(prefix + "annotations"))
                .properties()
                .forEach(entry -> (entry.getKey().matches(EXCLUSIVE) ? draft.afterUninstall() : draft.spec())
                        .withObject("/" + path + "/annotations")
                        .set(entry.getKey(), entry.getValue()));
        List<JsonNode> ranges = values.list(prefix + "loadBalancerSourceRanges");
        if (type.equals("LoadBalancer") && !ranges.isEmpty()) {
            draft.spec(path).putArray("loadBalancerSourceRanges").addAll(ranges);
        } else if (type.equals("LoadBalancer") && !draft.spec().has("tls")) {
            PRIVATE_RANGES.forEach(draft.spec(path).putArray("loadBalancerSourceRanges")::add);
            draft.notes()
                    .add("The release's load balancer admits anybody without TLS, which a new group's may not. The"
                            + " Service " + draft.name() + "-" + name + " admits only private addresses, so put your"
                            + " clients' ranges into spec.services." + name + ".loadBalancerSourceRanges.");
        }
        return type;
    }

    /** The chart's policy admits everyone unless {@code allowExternal} is false. */
    private void networkPolicy() {
        boolean enabled = values.flag(!release.hasOldKeys(), "networkPolicy.enabled");
        if (values.flag(!release.hasOldKeys(), "networkPolicy.allowExternal") || !enabled) {
            return;
        }
        String label = release.fullName() + "-client";
        ArrayNode clients = draft.spec("networkPolicy").putArray("clients");
        clients.addObject().withObject("/podSelector/matchLabels").put(label, "true");
        ObjectNode namespaces = labels("networkPolicy.ingressNSMatchLabels");
        ObjectNode pods = labels("networkPolicy.ingressNSPodMatchLabels");
        if (!namespaces.isEmpty() || !pods.isEmpty()) {
            ObjectNode peer = clients.addObject();
            peer.putObject("namespaceSelector").set("matchLabels", namespaces);
            peer.putObject("podSelector").set("matchLabels", pods);
        }
        // The release's own policy must admit the group's pods, or nothing can be imported.
        draft.spec("podTemplate/metadata/labels").put(label, "true");
    }

    /** Every label is kept, since a selector with one label less would admit more. */
    private ObjectNode labels(String key) {
        ObjectNode labels = draft.spec().objectNode();
        values.get(key)
                .properties()
                .forEach(it -> labels.put(it.getKey(), it.getValue().asText()));
        return labels;
    }
}
