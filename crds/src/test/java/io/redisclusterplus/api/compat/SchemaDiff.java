package io.redisclusterplus.api.compat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a JSON schema refuses, drops or defaults differently that an earlier one took. A keyword that is not known here
 * must stay as it was, so a doubtful change is reported rather than let through.
 */
final class SchemaDiff {
    private static final Set<String> NAMED_SCHEMAS = Set.of("properties", "definitions");
    private static final Set<String> SCHEMAS = Set.of("items", "additionalProperties");
    private static final Set<String> MOST = Set.of("maximum", "maxLength", "maxItems", "maxProperties");
    private static final Set<String> LEAST = Set.of("minimum", "minLength", "minItems", "minProperties");

    private static final String RULES = "x-kubernetes-validations";

    private SchemaDiff() {}

    static Stream<String> breaks(String path, JsonNode old, JsonNode now) {
        if (now.isMissingNode()) {
            return Stream.of(path + " is gone");
        }

        return Stream.concat(names(old), names(now)).distinct().flatMap(keyword -> {
            JsonNode before = old.path(keyword);
            JsonNode after = now.path(keyword);
            if (NAMED_SCHEMAS.contains(keyword)) {
                return names(before).flatMap(name -> breaks(path + "." + name, before.path(name), after.path(name)));
            }
            if (SCHEMAS.contains(keyword) && before.isObject()) {
                return breaks(path + "[*]", before, after);
            }
            if (keyword.equals(RULES)) {
                return rules(after)
                        .filter(rule -> rules(before).noneMatch(rule::equals) && !isAboutANewField(rule, old, now))
                        .map(rule -> path + " has a new rule: " + rule);
            }
            return before.equals(after) || takesAsMuch(keyword, old, now)
                    ? Stream.empty()
                    : Stream.of(path + ": " + keyword + " was " + show(before) + " and is " + show(after));
        });
    }

    private static boolean takesAsMuch(String keyword, JsonNode old, JsonNode now) {
        JsonNode before = old.path(keyword);
        JsonNode after = now.path(keyword);
        if (MOST.contains(keyword) || LEAST.contains(keyword)) {
            return after.isMissingNode()
                    || (before.isNumber() && after.asDouble() > before.asDouble() == MOST.contains(keyword));
        }
        return switch (keyword) {
            case "description" -> true;
            case "pattern" -> after.isMissingNode();
            case "enum" ->
                after.isMissingNode() || (before.isArray() && items(after).containsAll(items(before)));
            case "type" ->
                after.isArray() && items(after).containsAll(before.isArray() ? items(before) : List.of(before));
            case "required" -> items(before).containsAll(items(after));
            default -> false;
        };
    }

    /** No resource that the release took has that field. */
    private static boolean isAboutANewField(String rule, JsonNode old, JsonNode now) {
        return names(now.path("properties"))
                .anyMatch(
                        field -> !old.path("properties").has(field) && rule.startsWith("!has(self." + field + ") ||"));
    }

    private static Stream<String> rules(JsonNode list) {
        return list.valueStream().map(rule -> rule.path("rule").asText());
    }

    static Stream<String> names(JsonNode object) {
        return object.propertyStream().map(Map.Entry::getKey);
    }

    static List<JsonNode> items(JsonNode list) {
        return list.valueStream().toList();
    }

    private static String show(JsonNode value) {
        return value.isMissingNode() ? "absent" : value.toString();
    }
}
