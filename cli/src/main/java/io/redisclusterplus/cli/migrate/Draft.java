package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.redisclusterplus.cli.redact.Redactor;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The group that is being put together, and what its user must be told. */
final class Draft {
    private final String name;
    private final ObjectNode spec = JsonNodeFactory.instance.objectNode();
    private final ObjectNode afterUninstall = JsonNodeFactory.instance.objectNode();
    private final Map<String, Set<String>> dropped = new LinkedHashMap<>();
    private final List<String> notes = new ArrayList<>();
    private final List<ManualStep> preparations = new ArrayList<>();
    private final List<ManualStep> cleanUps = new ArrayList<>();
    private final Redactor passwords = new Redactor();

    Draft(String name) {
        this.name = name;
    }

    String name() {
        return name;
    }

    ObjectNode spec() {
        return spec;
    }

    /** The object at a path such as {@code podTemplate/spec}, which is made if need be. */
    ObjectNode spec(String path) {
        return spec.withObject("/" + path);
    }

    /** Fields of the spec that claim a port, address or DNS name which the release still holds. */
    ObjectNode afterUninstall() {
        return afterUninstall;
    }

    /** Records that a key was not carried over. */
    void drop(String key, String reason) {
        dropped.computeIfAbsent(reason, it -> new LinkedHashSet<>()).add(key);
    }

    /** The keys that were not carried over, by the reason. */
    Map<String, Set<String>> dropped() {
        return dropped;
    }

    /** What was assumed, and what will behave differently. */
    List<String> notes() {
        return notes;
    }

    /** What must be done before the resource is applied. */
    List<ManualStep> preparations() {
        return preparations;
    }

    /** What must be done before the release is uninstalled. */
    List<ManualStep> cleanUps() {
        return cleanUps;
    }

    Redactor passwords() {
        return passwords;
    }

    /** Whether free text may go into the resource. If not, the key is listed as not carried over. */
    boolean admits(String key, JsonNode value) {
        Optional<String> objection = value.toString().contains("{{")
                ? Optional.of("It has a Helm template, which only Helm can fill in. Add it to the resource by hand.")
                : Optional.of("It may hold a password, so it is not printed. Add it to the resource by hand.")
                        .filter(it -> holdsSecret(value));
        objection.ifPresent(reason -> drop(key, reason));
        return objection.isEmpty();
    }

    private boolean holdsSecret(JsonNode value) {
        if (value.isValueNode()) {
            return passwords.findsSecretIn(value.asText());
        }
        if (value.hasNonNull("value")
                && Redactor.isSecretName(value.path("name").asText())) {
            return true;
        }
        // An option and its value may be two items of a list.
        String commandLine = value.valueStream()
                .filter(JsonNode::isArray)
                .flatMap(JsonNode::valueStream)
                .map(JsonNode::asText)
                .collect(Collectors.joining(" "));
        return passwords.findsSecretIn(commandLine)
                || commandLine.matches("(?s)(.* )?-a .*")
                || value.valueStream().anyMatch(this::holdsSecret);
    }

    /** Copies labels or annotations, whose values Kubernetes takes only as text. */
    ObjectNode textMap(String key, JsonNode map) {
        ObjectNode copy = spec.objectNode();
        if (!map.isObject() && !map.isMissingNode()) {
            drop(key, "It is not a map. Add it to the resource by hand.");
        }
        map.properties().forEach(entry -> {
            ObjectNode pair = spec.objectNode().put("name", entry.getKey()).set("value", entry.getValue());
            if (!entry.getValue().isNull() && admits(key + "." + entry.getKey(), pair)) {
                copy.put(entry.getKey(), entry.getValue().asText());
            }
        });
        return copy;
    }
}
