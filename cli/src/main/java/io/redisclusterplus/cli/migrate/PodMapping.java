package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.redisclusterplus.api.WellKnown;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What goes into {@code spec.podTemplate}: labels, scheduling, volumes and more containers. */
record PodMapping(HelmRelease release, Values values, Draft draft) {
    private static final String SPEC = "podTemplate/spec";
    private static final String CHART_LABELS = "app\\.kubernetes\\.io/(name|instance|component|managed-by)";

    void apply() {
        metadata("labels", "commonLabels");
        metadata("labels", release.pods() + "podLabels");
        metadata("annotations", release.pods() + "podAnnotations");
        scheduling();
        identity();
        items("volumes", "extraVolumes", volume -> true);
        items("initContainers", "initContainers", this::standsAlone);
        items("containers", "sidecars", this::standsAlone);
    }

    /** With the chart's own labels, the release's Services would send clients to the group's pods. */
    private void metadata(String field, String key) {
        draft.textMap(key, values.get(key)).properties().forEach(entry -> {
            if (entry.getKey().matches(CHART_LABELS)) {
                draft.drop(key + "." + entry.getKey(), "The operator sets this label itself.");
            } else {
                draft.spec("podTemplate/metadata/" + field).set(entry.getKey(), entry.getValue());
            }
        });
    }

    private void scheduling() {
        String pods = release.pods();
        for (String field : List.of("nodeSelector", "affinity", "dnsConfig")) {
            copy(field, pods + field, false);
        }
        copy("tolerations", pods + "tolerations", true);
        copy("hostAliases", pods + "hostAliases", true);
        copy(
                "topologySpreadConstraints",
                values.key(pods + "topologySpreadConstraints", pods + "spreadConstraints"),
                true);
        for (String field : List.of("priorityClassName", "dnsPolicy")) {
            release.objectName(pods + field).ifPresent(name -> draft.spec(SPEC).put(field, name));
        }
        JsonNode spec = draft.spec().at("/" + SPEC);
        if (spec.get("nodeSelector") instanceof ObjectNode labels) {
            labels.properties()
                    .forEach(it -> it.setValue(labels.textNode(it.getValue().asText())));
        }
        Stream.of(spec.at("/affinity/podAntiAffinity"), spec.path("topologySpreadConstraints"))
                .flatMap(rules -> rules.findParents("labelSelector").stream())
                .filter(rule -> selectsRelease(rule.get("labelSelector")))
                .forEach(rule -> selectGroup((ObjectNode) rule));
        boolean hard = values.text(pods + "podAntiAffinityPreset").orElse("").equals("hard");
        if (!spec.has("affinity")) {
            nodeAffinityPreset(pods + "nodeAffinityPreset.");
            if (hard) {
                selectGroup(draft.spec(SPEC + "/affinity/podAntiAffinity")
                        .putArray("requiredDuringSchedulingIgnoredDuringExecution")
                        .addObject()
                        .put("topologyKey", "kubernetes.io/hostname"));
            }
        }
    }

    private void copy(String field, String key, boolean list) {
        JsonNode value = values.get(key);
        if (value.isMissingNode()) {
            return;
        }
        if ((list ? value.isArray() : value.isObject()) && !value.toString().contains("{{")) {
            draft.spec(SPEC).set(field, value);
        } else {
            draft.drop(key, "It is text or has a Helm template. Add it to spec.podTemplate.spec by hand.");
        }
    }

    /** A rule that kept the release's pods apart must now keep the group's apart. */
    private boolean selectsRelease(JsonNode selector) {
        Set<String> own = Set.copyOf(List.of(
                release.chart().title(), release.name(), release.fullName(), "master", "primary", "replica", "node"));
        return Stream.concat(Stream.of(selector.path("matchLabels")), selector.findValues("values").stream())
                .flatMap(JsonNode::valueStream)
                .anyMatch(label -> own.contains(label.asText()));
    }

    private void selectGroup(ObjectNode rule) {
        rule.putObject("labelSelector").putObject("matchLabels").put(WellKnown.CLUSTER_LABEL, draft.name());
    }

    private void nodeAffinityPreset(String prefix) {
        String type = values.text(prefix + "type").orElse("");
        if (type.isEmpty()) {
            return;
        }
        ObjectNode affinity = draft.spec(SPEC + "/affinity/nodeAffinity");
        ObjectNode term =
                switch (type) {
                    case "hard" ->
                        affinity.putObject("requiredDuringSchedulingIgnoredDuringExecution")
                                .putArray("nodeSelectorTerms")
                                .addObject();
                    case "soft" ->
                        affinity.putArray("preferredDuringSchedulingIgnoredDuringExecution")
                                .addObject()
                                .put("weight", 1)
                                .putObject("preference");
                    default -> throw Values.invalid(prefix + "type", "soft or hard");
                };
        ArrayNode wanted = term.putArray("matchExpressions")
                .addObject()
                .put("key", values.text(prefix + "key").orElseThrow(() -> Values.invalid(prefix + "key", "set")))
                .put("operator", "In")
                .putArray("values");
        values.list(prefix + "values").forEach(value -> wanted.add(value.asText()));
    }

    private void identity() {
        Stream.of("global.imagePullSecrets", "image.pullSecrets")
                .flatMap(key -> values.list(key).stream())
                .map(secret -> secret.isObject() ? secret.path("name").asText() : secret.asText())
                .distinct()
                .forEach(name -> draft.spec(SPEC)
                        .withArrayProperty("imagePullSecrets")
                        .addObject()
                        .put("name", name));
        // An account that the chart created goes away with the release.
        for (String account : List.of("serviceAccount.", release.pods() + "serviceAccount.")) {
            if (!values.flag(true, account + "create")) {
                release.objectName(account + "name")
                        .ifPresent(it -> draft.spec(SPEC).put("serviceAccountName", it));
            }
        }
        // This is how the chart is told to leave user ids to OpenShift.
        if (!values.flag(
                true,
                release.pods() + "podSecurityContext.enabled",
                "podSecurityContext.enabled",
                "securityContext.enabled")) {
            draft.spec(SPEC).putObject("securityContext");
        }
    }

    private void items(String field, String name, Predicate<JsonNode> fits) {
        String key = release.pods() + name;
        List<JsonNode> items = values.list(key);
        for (int i = 0; i < items.size(); i++) {
            JsonNode item = items.get(i);
            String where = key + "[" + i + "]";
            if (!item.isObject() || !fits.test(item)) {
                draft.drop(where, "It is not plain YAML, or needs a volume or a name that the group does not offer.");
            } else if (draft.admits(where, item)) {
                draft.spec(SPEC).withArrayProperty(field).add(item);
            }
        }
    }

    /** Whether a container can run without the chart's own volumes. */
    private boolean standsAlone(JsonNode container) {
        Set<String> volumes = draft.spec()
                .at("/" + SPEC + "/volumes")
                .valueStream()
                .map(volume -> volume.path("name").asText())
                .collect(Collectors.toSet());
        return !List.of(WellKnown.REDIS_CONTAINER, WellKnown.SIDECAR_CONTAINER)
                        .contains(container.path("name").asText())
                && container
                        .path("volumeMounts")
                        .valueStream()
                        .allMatch(mount -> volumes.contains(mount.path("name").asText()));
    }
}
