package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.redisclusterplus.cli.cluster.FailureException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A chart's values by dotted key. It remembers which were read, so that none is dropped unnoticed.
 *
 * <p>Where a method takes several keys, they are the names that one setting has had, and the first that is set wins.
 */
final class Values {
    private final JsonNode root;
    private final Set<String> read = new HashSet<>();

    Values(JsonNode root) {
        this.root = root;
    }

    /** Whether Helm's templates would treat the value as not set. */
    static boolean isEmpty(JsonNode value) {
        return value.isTextual()
                ? value.asText().isBlank()
                : value.isNull() || (!value.isValueNode() && value.isEmpty());
    }

    /** Looks without counting the key as read. */
    JsonNode peek(String key) {
        return root.at("/" + key.replace('.', '/'));
    }

    boolean has(String key) {
        return !peek(key).isMissingNode();
    }

    /** The first of the keys that is set, or else the first. */
    String key(String... keys) {
        return Stream.of(keys).filter(key -> !isEmpty(peek(key))).findFirst().orElse(keys[0]);
    }

    JsonNode get(String... keys) {
        String key = key(keys);
        read.add(key);
        return isEmpty(peek(key)) ? MissingNode.getInstance() : peek(key);
    }

    Optional<String> text(String... keys) {
        JsonNode value = get(keys);
        if (value.isContainerNode()) {
            throw invalid(key(keys), "text");
        }
        return value.isMissingNode()
                ? Optional.empty()
                : Optional.of(value.asText().strip());
    }

    boolean flag(boolean otherwise, String... keys) {
        JsonNode value = get(keys);
        if (value.isMissingNode()) {
            return otherwise;
        }
        if (!value.isBoolean()) {
            // Helm takes any text for true, even "false", so the release may not be what its author meant.
            throw invalid(key(keys), "true or false, without quotes");
        }
        return value.asBoolean();
    }

    int number(int otherwise, int min, int max, String... keys) {
        Optional<String> text = text(keys).map(it -> it.replaceFirst("\\.0+$", ""));
        if (text.isEmpty()) {
            return otherwise;
        }
        return text.filter(it -> it.matches("\\d{1,9}"))
                .map(Integer::parseInt)
                .filter(it -> it >= min && it <= max)
                .orElseThrow(() -> invalid(key(keys), "a whole number from " + min + " to " + max));
    }

    /** The items of a list. A single value counts as a list of one. */
    List<JsonNode> list(String... keys) {
        JsonNode value = get(keys);
        List<JsonNode> items = new ArrayList<>();
        if (value.isArray()) {
            value.forEach(items::add);
        } else if (!value.isMissingNode()) {
            items.add(value);
        }
        return items;
    }

    /** The error names the key and not the value, which may be a password in the wrong place. */
    static FailureException invalid(String key, String expected) {
        return new FailureException(key + " must be " + expected);
    }

    /** Each value that is set and was never read. A list is one value. */
    Map<String, JsonNode> unread() {
        Map<String, JsonNode> found = new LinkedHashMap<>();
        collectUnread("", root, found);
        return found;
    }

    private void collectUnread(String prefix, JsonNode map, Map<String, JsonNode> found) {
        map.properties().forEach(entry -> {
            String key = prefix + entry.getKey();
            if (read.contains(key) || isEmpty(entry.getValue())) {
                return;
            }
            if (entry.getValue().isObject()) {
                collectUnread(key + ".", entry.getValue(), found);
            } else {
                found.put(key, entry.getValue());
            }
        });
    }
}
