package io.redisclusterplus.compat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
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
    private static final String INT_OR_STRING = "x-kubernetes-int-or-string";
    private static final String ANY_TYPE = "x-kubernetes-preserve-unknown-fields";
    private static final String RULES = "x-kubernetes-validations";

    private SchemaDiff() {}

    static Stream<String> breaks(String path, JsonNode old, JsonNode now) {
        if (now.isMissingNode()) {
            return Stream.of(path + " is gone");
        }
        if (old.path(INT_OR_STRING).asBoolean() && now.path(ANY_TYPE).asBoolean() && !now.has("type")) {
            return breaks(path, old, asIntOrString(old, now));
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
            return before.equals(after) || takesAsMuch(keyword, old, now)
                    ? Stream.empty()
                    : Stream.of(path + ": " + keyword + " was " + show(before) + " and is " + show(after));
        });
    }

    /** What a schema that takes any type says of integers and strings. */
    private static JsonNode asIntOrString(JsonNode old, JsonNode now) {
        ObjectNode narrowed = now.<ObjectNode>deepCopy()
                .without(List.of(ANY_TYPE, "minProperties", "maxProperties", "minItems", "maxItems"));
        if (now.path("not").toString().equals("{\"enum\":[true,false]}")) {
            narrowed.remove("not");
        }
        if (old.has("anyOf")) {
            narrowed.set("anyOf", old.get("anyOf"));
        }
        return narrowed.put(INT_OR_STRING, true);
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
            case "pattern" -> after.isMissingNode() || (before.isMissingNode() && takesEveryQuantity(now));
            case "enum" ->
                after.isMissingNode() || (before.isArray() && items(after).containsAll(items(before)));
            case "required" -> items(before).containsAll(items(after));
            case RULES ->
                rules(after)
                        .allMatch(rule -> rules(before).anyMatch(rule::equals)
                                || isAboutANewField(rule, old, now)
                                || items(old.path("required")).stream()
                                        .anyMatch(field -> rule.startsWith("has(self." + field.asText() + ") ||")));
            default -> false;
        };
    }

    /** A pod was never made from any other text in such a field, so nothing that worked is refused. */
    private static boolean takesEveryQuantity(JsonNode schema) {
        return schema.path(INT_OR_STRING).asBoolean()
                && Stream.of(
                                "1", "+1.", ".5", "0.5", "100m", "5n", "5u", "1k", "1G", "1Ki", "1.5Gi", "1Ei", "1e3",
                                "1E-3")
                        .allMatch(
                                Pattern.compile(schema.path("pattern").asText()).asPredicate());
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
