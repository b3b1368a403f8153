package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import io.redisclusterplus.cli.migrate.HelmRelease.Architecture;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lists the keys that no mapping has read, each with the reason. It leaves out only those that had no effect on the
 * release, or that say what a group does anyway, so that the output of {@code helm get values --all} stays readable.
 */
record UnmappedKeys(HelmRelease release, Values values, Draft draft) {
    private static final String PODS = "(?:(?:master|primary|replica|slave|redis|valkey)\\.)?";

    /** The settings that are not worth a mention, each as {@code key=value}. */
    private static final Pattern UNREMARKABLE = Pattern.compile("(.*\\.)?("
            + String.join(
                    "|",
                    "^enabled=.*",
                    "(debug|allowInsecureImages|automountServiceAccountToken|shareProcessNamespace|hostNetwork)=false",
                    "(rbac|podSecurityPolicy)\\.create=false|create(Master|Primary)=false",
                    "(serviceAccount|pdb)\\.create=true",
                    "(enableServiceLinks|useHostnames|allowExternal(Egress)?|\\w+ChecksumAnnotations)=true",
                    "usePasswordFile\\w*=.*|nameResolution\\w+=.*|adaptSecurityContext=auto|auth\\.sentinel=.*",
                    "(count|(?<=primary\\.)replicaCount)=1|kind=StatefulSet|init=true",
                    "(ex|in)ternalTrafficPolicy=Cluster|sessionAffinity=None|type=ClusterIP|portNames\\..*",
                    "(\\w*[pP]orts?)(\\.\\w+)?=[12]?6379",
                    "registry=docker.io|repository=bitnami(legacy|secure)?/.*|pullPolicy=IfNotPresent",
                    "clusterDomain=.*|revisionHistoryLimit=.*|minReadySeconds=0|terminationGracePeriodSeconds=30",
                    "resourcesPreset=(nano|none)|podAntiAffinityPreset=soft",
                    "persistence\\.(path=.*|accessModes=\\[\"ReadWriteOnce\"])")
            + ")");

    /** Blocks that do nothing unless they are switched on. */
    private static final Pattern OPTIONAL_BLOCK = Pattern.compile("(?:^|\\.)(metrics|sentinel|tls|acl|sysctl(Image)?"
            + "|volumePermissions|diagnosticMode|useExternalDNS|autoscaling|[hv]pa|external(Master|Primary|Access)"
            + "|masterService|persistence|persistentVolumeClaimRetentionPolicy|startupProbe|networkPolicy"
            + "|serviceBindings|podSecurityPolicy|podDisruptionBudget)(?=\\.)");

    /** The first pattern that matches the start of a key gives the reason. */
    private static final List<Reason> REASONS = List.of(
            new Reason(
                    "metrics",
                    "Every member serves metrics on port 9121, and the operator's chart has the PodMonitor and"
                            + " alerts. The metrics have other names than redis_exporter's."),
            new Reason(
                    "sentinel\\.externalAccess|cluster\\.externalAccess|useExternalDNS",
                    "Pods get no addresses of their own outside the cluster. Expose the proxy with"
                            + " spec.services.proxy."),
            new Reason(
                    "\\w+\\.external(Master|Primary)",
                    "A group follows an outside master only during an import. Consider importing from that master."),
            new Reason(
                    "(\\w+\\.)?service\\.\\w+|sentinel\\.masterService\\.\\w+",
                    "A group's Services take a type, annotations, a node port and source ranges, and use port 6379."),
            new Reason(
                    "sentinel|kubectl",
                    "The operator does the failover, and no Sentinel runs. See spec.failover.timeoutSeconds."),
            new Reason(
                    "image\\.\\w+|global\\.imageRegistry",
                    "A group runs a stock Redis or Valkey image. To use your own registry, give --image."),
            new Reason(
                    "existingConfigmap",
                    "The ConfigMap is not read. Copy its settings into spec.config, and check spec.storage.mode."),
            new Reason(PODS + "\\w+Probe", "The operator sets the probes."),
            new Reason(
                    PODS + "\\w*[sS]ecurityContext|volumePermissions",
                    "Pods run as user 999 under the restricted Pod Security level."
                            + " See spec.podTemplate.spec.securityContext."),
            new Reason(
                    PODS + "(pdb|podDisruptionBudget|updateStrategy|podManagementPolicy|statefulset|kind)|updateJob"
                            + "|cluster\\.update",
                    "The operator replaces pods itself, the master last, and makes the disruption budget."),
            new Reason(
                    PODS + "(command|args|preExecCmds|lifecycleHooks|extraEnvVars\\w*|extraVolumeMounts)",
                    "These are for Bitnami's image and scripts. Put Redis settings into spec.config, and variables"
                            + " or mounts into a container named redis in spec.podTemplate."),
            new Reason(
                    PODS + "(persistence|persistentVolumeClaimRetentionPolicy)\\.\\w+",
                    "Every member gets a new volume, as spec.storage describes it."),
            new Reason(PODS + "autoscaling", "Point a HorizontalPodAutoscaler of your own at the group."),
            new Reason(
                    PODS + "(serviceAccount|rbac|automountServiceAccountToken)|podSecurityPolicy",
                    "A group's pods need no rights, and get no token. See spec.podTemplate.spec.serviceAccountName."),
            new Reason("sysctl(Image)?", "A group runs no privileged container. Set kernel parameters on the nodes."),
            new Reason("serviceBindings", "The group's connection Secret has the Service Binding layout."),
            new Reason("extraDeploy", "Apply these objects yourself. Helm deletes them with the release."),
            new Reason("networkPolicy\\.\\w+", "spec.networkPolicy takes only lists of who may connect."));

    private record Reason(Pattern keys, String text) {
        Reason(String keys, String text) {
            this(Pattern.compile("(?:" + keys + ")(?=\\.|$)"), text);
        }
    }

    void list() {
        values.unread().forEach((key, value) -> {
            if (!hadNoEffect(key) && !isUnremarkable(key, value) && !agreesWithOtherRole(key, value)) {
                drop(key);
            }
        });
    }

    private static boolean isUnremarkable(String key, JsonNode value) {
        return UNREMARKABLE
                .matcher(key + "=" + (value.isArray() ? value : value.asText()))
                .matches();
    }

    private boolean hadNoEffect(String key) {
        for (Matcher block = OPTIONAL_BLOCK.matcher(key); block.find(); ) {
            if (!values.peek(key.substring(0, block.end()) + ".enabled").asBoolean(true)) {
                return true;
            }
        }
        return (release.topology() == Architecture.STANDALONE && key.startsWith(release.replicaKey() + "."))
                || (release.topology() != Architecture.SENTINEL && key.startsWith("kubectl."));
    }

    /** The chart describes masters and replicas apart, and the mappings read only one of the two. */
    private String otherRole() {
        return (release.topology() == Architecture.SENTINEL ? release.masterKey() : release.replicaKey()) + ".";
    }

    private boolean agreesWithOtherRole(String key, JsonNode value) {
        return key.startsWith(otherRole())
                && value.equals(
                        values.peek(release.pods() + key.substring(otherRole().length())));
    }

    private void drop(String key) {
        if (key.startsWith(otherRole()) && release.topology() == Architecture.SENTINEL) {
            draft.drop(block(key), "With Sentinel the chart ignores these too, and uses " + release.pods() + "*.");
            return;
        }
        for (Reason reason : REASONS) {
            Matcher start = reason.keys().matcher(key);
            if (start.lookingAt() && !(key.startsWith(otherRole()) && key.contains(".persistence."))) {
                draft.drop(start.group(), reason.text());
                return;
            }
        }
        if (key.startsWith(otherRole())) {
            draft.drop(
                    block(key), "Any member can become master, so all are alike. They follow " + release.pods() + "*.");
        } else {
            draft.drop(block(key), "A group has no such setting, or the key is not one of this chart's.");
        }
    }

    /** The first two parts of a key. */
    private static String block(String key) {
        return key.replaceFirst("^([^.]*\\.[^.]*)\\..*", "$1");
    }
}
