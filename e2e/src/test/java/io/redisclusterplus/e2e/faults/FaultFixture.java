package io.redisclusterplus.e2e.faults;

import io.fabric8.kubernetes.api.model.Pod;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Namespace;
import io.redisclusterplus.e2e.cluster.Sandbox;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A group under writes, on the sandbox, and the ways to hurt it. */
public final class FaultFixture implements AutoCloseable {
    final Sandbox sandbox;
    final Namespace namespace;
    public final Group group;
    public final Ledger ledger;

    public FaultFixture(Sandbox sandbox, int replicas) throws IOException {
        this(sandbox, "{replicas: " + replicas + "}");
    }

    public FaultFixture(Sandbox sandbox, String spec) throws IOException {
        this.sandbox = sandbox;
        namespace = new Namespace(sandbox);
        group = new Group(namespace, "g", spec);
        awaitWhole();
        ledger = new Ledger(sandbox, group.password());
        ledger.aimAt("service", namespace.get("service/g-master", "{.spec.clusterIP}"));
        ledger.awaitWrites(50);
    }

    void aimAtEveryPod() {
        addresses().forEach(address -> ledger.aimAt("pod", address));
    }

    public void awaitWhole() {
        group.await(
                "every member to serve and vote",
                status -> status.condition("Ready").orElseThrow().holds()
                        && status.intent().voters().size() == Math.min(3, status.replicas()));
    }

    List<String> addresses() {
        return List.of(namespace.get("pods", "{.items[*].status.podIP}").split(" "));
    }

    public String nodeOf(String pod) {
        return group.pod(pod).getSpec().getNodeName();
    }

    /** Cuts the master off from pods, the API server or both. The writers can still reach it. */
    AutoCloseable cutMasterOff(List<String> pods, boolean fromApiServer) {
        Pod master = group.pod(group.master());
        String own = master.getStatus().getPodIP();
        List<String> rules = new ArrayList<>();
        for (String other : pods) {
            rules.addAll(List.of("FORWARD -s " + own + " -d " + other, "FORWARD -s " + other + " -d " + own));
        }
        if (fromApiServer) {
            rules.addAll(List.of("OUTPUT -p tcp --dport 6443", "FORWARD -p tcp --dport 6443"));
        }
        return sandbox.drop(master.getSpec().getNodeName(), rules);
    }

    AutoCloseable stopOperator() {
        sandbox.scaleOperator(0);
        return () -> sandbox.scaleOperator(2);
    }

    @Override
    public void close() {
        ledger.close();
        group.close();
        namespace.close();
    }
}
