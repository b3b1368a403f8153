package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.redisclusterplus.cli.cluster.FailureException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The part of a values file that is for the Bitnami chart.
 *
 * @param key where it is in the file, or empty if it is the whole file
 */
record Subchart(String key, ObjectNode values) {
    /** Keys that few other charts have. */
    private static final Set<String> TYPICAL = Set.of(
            "architecture", "master", "primary", "replica", "slave", "sentinel", "commonConfiguration", "usePassword");

    /** The cluster charts have a key "redis" or "valkey" of their own, for their pods. It has none of these. */
    private static final String TOP_LEVEL_ONLY = "enabled|auth|cluster|image|(full)?[nN]ameOverride|password|global"
            + "|existingSecret|metrics|tls|persistence|networkPolicy|" + String.join("|", TYPICAL);

    static Subchart in(ObjectNode file, @Nullable String givenKey) {
        if (givenKey != null) {
            return at(file, givenKey);
        }
        if (file.has("apiVersion") && file.has("kind")) {
            throw new FailureException("this is a Kubernetes manifest, not a values file. Give the output of"
                    + " helm get values RELEASE, or for a Flux HelmRelease add --key spec.values");
        }
        List<String> candidates = file.properties().stream()
                .filter(entry -> isSubchart(file, entry.getKey(), entry.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        if (candidates.isEmpty()) {
            return new Subchart("", file);
        }
        List<String> enabled = candidates.stream()
                .filter(name -> Chart.find(name).isPresent())
                .filter(name -> file.get(name).path("enabled").asBoolean(true))
                .toList();
        if (enabled.size() != 1) {
            throw new FailureException("it is not clear which chart's values to read. Choose with --key, from: "
                    + String.join(", ", candidates));
        }
        return at(file, enabled.getFirst());
    }

    private static boolean isSubchart(ObjectNode file, String name, JsonNode value) {
        if (!value.isObject() || name.equals("global")) {
            return false;
        }
        return Chart.find(name).isPresent()
                ? name.endsWith("-cluster") || hasKey(value, TOP_LEVEL_ONLY)
                : hasKey(value, "architecture|commonConfiguration|master|replica")
                        && !hasKey(file, String.join("|", TYPICAL));
    }

    private static boolean hasKey(JsonNode map, String pattern) {
        return map.properties().stream().anyMatch(entry -> entry.getKey().matches(pattern));
    }

    /** As in Helm, the parent's {@code global} wins over the subchart's own. */
    private static Subchart at(ObjectNode file, String key) {
        if (!(file.at("/" + key.replace('.', '/')) instanceof ObjectNode values)) {
            throw new FailureException("the values have no map under the key \"" + key + "\"");
        }
        if (file.path("global").isObject()) {
            ValuesFile.merge(values, file.objectNode().set("global", file.get("global")));
        }
        return new Subchart(key, values);
    }

    /** A subchart's key is its name or its alias, and its objects are named after that. */
    Optional<String> name() {
        return Optional.of(key.replaceFirst(".*\\.", "")).filter(last -> !last.matches("|values(Object)?"));
    }
}
