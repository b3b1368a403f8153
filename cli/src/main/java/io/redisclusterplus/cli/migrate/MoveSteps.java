package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import io.redisclusterplus.cli.migrate.HelmRelease.Architecture;
import java.util.ArrayList;
import java.util.List;

/**
 * The steps of the move, with this release's names in them.
 *
 * <p>No acknowledged write is lost if the group follows the old master itself, and that master refuses writes before
 * the cut-over is asked for: the cut-over waits for all that the followed server had at that moment.
 *
 * @param canFence whether the release still has the CONFIG command
 */
record MoveSteps(HelmRelease release, Draft draft, boolean canFence) {
    private static final int SENTINEL_PORT = 26_379;

    List<ManualStep> list() {
        List<ManualStep> steps = new ArrayList<>(draft.preparations());
        if (release.topology() == Architecture.CLUSTER) {
            steps.add(new ManualStep("Apply the resource, and wait for the group:", await("Ready")));
            steps.add(new ManualStep("Stop the writers, and copy the keys with a client (SCAN, DUMP and RESTORE on each"
                    + " master). A cache can start empty instead."));
        } else {
            steps.add(new ManualStep(
                    "Apply the resource in the release's namespace, and wait for the copy:", await("ImportSynced")));
            if (release.topology() == Architecture.SENTINEL) {
                steps.addAll(followTheMaster());
            }
            steps.add(stopWrites());
            steps.add(new ManualStep(
                    "Cut over. This cannot be undone:",
                    ManualStep.patch(release, draft, "{\"importFrom\":{\"cutOver\":true}}"),
                    await("Ready")));
        }
        steps.add(new ManualStep("Point the apps at the group: " + addresses() + "."));
        if (draft.spec().has("importFrom")) {
            steps.add(new ManualStep(
                    "Remove importFrom, here and in your file:",
                    ManualStep.patch(release, draft, "{\"importFrom\":null}")));
        }
        steps.addAll(draft.cleanUps());
        steps.add(new ManualStep("Once no app uses the release, uninstall it, or switch it off in its parent chart."));
        if (!draft.afterUninstall().isEmpty()) {
            steps.add(new ManualStep(
                    "Take over the node ports, addresses and DNS names that the release held until now:",
                    ManualStep.patch(release, draft, draft.afterUninstall().toString())));
        }
        return steps;
    }

    private List<ManualStep> followTheMaster() {
        String host = source().path("host").asText();
        int port =
                release.values().number(SENTINEL_PORT, 1, 65_535, "sentinel.containerPorts.sentinel", "sentinel.port");
        return List.of(
                new ManualStep(
                        "Ask Sentinel for the master. The Service " + release.fullName()
                                + " leads to any node, so the group follows the pod " + host.replaceFirst("\\..*", "")
                                + ". The group cuts over only from the master.",
                        redisCli(host, port) + " sentinel get-master-addr-by-name "
                                + ServiceMapping.masterName(release)),
                new ManualStep(
                        "If another pod is master, follow that one, and use it in the next step too:",
                        ManualStep.patch(
                                release,
                                draft,
                                "{\"importFrom\":{\"host\":\"" + host.replaceFirst("^[^.]*", "POD") + "\"}}"),
                        await("ImportSynced")));
    }

    private ManualStep stopWrites() {
        if (!canFence) {
            return new ManualStep("Stop every app that writes to the release. Later writes do not reach the group.");
        }
        String cli =
                redisCli(source().path("host").asText(), source().path("port").asInt(6379));
        return new ManualStep(
                "Stop the writers, or make the old master refuse writes. Later writes do not reach the group."
                        + " The second command must print role:master.",
                cli + " config set min-replicas-to-write 99",
                cli + " info replication | grep role:");
    }

    /** A redis-cli that runs in one of the group's pods, since those reach the release and have its password. */
    private String redisCli(String host, int port) {
        return "kubectl rcp" + ManualStep.namespaceOption(release) + " cli " + draft.name() + " --pod " + draft.name()
                + "-0 -- -h " + host + " -p " + port;
    }

    private String addresses() {
        String old = release.fullName();
        String group = draft.name();
        String master = old + "-" + release.masterKey() + " becomes " + group + "-master";
        return switch (release.topology()) {
            case STANDALONE -> master;
            case REPLICATION -> master + ", and " + old + "-replicas becomes " + group + "-replicas";
            case SENTINEL ->
                "their list of Sentinels becomes " + group + "-proxy:" + SENTINEL_PORT
                        + ", with the same master name. Apps without Sentinel use " + group + "-proxy:6379";
            case CLUSTER ->
                "cluster clients start from " + group + "-read in place of " + old
                        + (draft.spec().has("proxy") ? ". Clients outside Kubernetes use the proxy as one Redis" : "");
        };
    }

    private JsonNode source() {
        return draft.spec().path("importFrom");
    }

    private String await(String condition) {
        return ManualStep.kubectl(release) + " wait --for condition=" + condition + " --timeout 1h rcp/" + draft.name();
    }
}
