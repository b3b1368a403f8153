package io.redisclusterplus.cli.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.redisclusterplus.cli.redact.Redactor;
import java.util.function.Consumer;

/**
 * Removes secrets from Kubernetes objects. A field that takes a user's free text is removed whatever it holds, since no
 * pattern can tell a password from another word.
 */
record ObjectRedactor(Redactor text) {
    private static final String OWN_ANNOTATIONS = "redisclusterplus\\.io/.*|kubectl\\.kubernetes\\.io/restartedAt";

    /** Numbers, sizes, and the words that Redis's own settings take. */
    private static final String PLAIN_SETTING = "(?i)((-?\\d{1,12}([kmg][bi]?|b|%)?|yes|no|true|false|local|always"
            + "|everysec|noeviction|(allkeys|volatile)-[a-z]{3,6}|debug|verbose|notice|warning|disabled|swapdb"
            + "|on-empty-db|normal|replica|slave|pubsub)( +|$))*";

    /** Teaches the text redactor what a group's spec has in those fields, since logs and messages may quote it. */
    void learnFrom(JsonNode spec) {
        copy("", "", spec, secret -> {
            if (secret.length() >= Redactor.DISTINCTIVE_LENGTH) {
                text.add(secret);
            }
        });
        spec.findParents("value").stream()
                .filter(variable -> Redactor.isSecretName(variable.path("name").asText()))
                .forEach(variable -> text.add(variable.get("value").asText()));
        spec.path("config").properties().stream()
                .filter(setting -> Redactor.isSecretName(setting.getKey()))
                .forEach(setting -> text.add(setting.getValue().asText()));
    }

    JsonNode redact(JsonNode object) {
        return copy("", "", object, secret -> {});
    }

    /** The items of a list count as having the list's own key and parent. */
    private JsonNode copy(String parent, String key, JsonNode value, Consumer<String> removed) {
        if (value.isArray()) {
            ArrayNode items = JsonNodeFactory.instance.arrayNode();
            value.forEach(item -> items.add(copy(parent, key, item, removed)));
            return items;
        }
        if (value.isObject()) {
            ObjectNode fields = JsonNodeFactory.instance.objectNode();
            value.properties().forEach(it -> fields.set(it.getKey(), copy(key, it.getKey(), it.getValue(), removed)));
            return fields.without("managedFields");
        }
        if (isFreeText(parent, key, value.asText())) {
            removed.accept(value.asText());
            return TextNode.valueOf(Redactor.REDACTED);
        }
        return value.isTextual() ? TextNode.valueOf(text.redact(value.asText())) : value;
    }

    private static boolean isFreeText(String parent, String key, String value) {
        return switch (parent) {
            case "annotations" -> !key.matches(OWN_ANNOTATIONS);
            case "config" -> Redactor.isSecretName(key) || !value.matches(PLAIN_SETTING);
            case "env", "httpHeaders" -> key.equals("value");
            case "httpGet" -> key.equals("path");
            case "options", "volumeAttributes" -> true;
            case "labels" -> Redactor.isSecretName(key);
            // A container's last words, which for a user's container could be anything.
            case "terminated" -> key.equals("message");
            default -> key.equals("command") || key.equals("args");
        };
    }
}
