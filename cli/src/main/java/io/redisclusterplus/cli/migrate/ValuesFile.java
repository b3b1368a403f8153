package io.redisclusterplus.cli.migrate;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.text.Text;
import java.io.StringReader;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * Reads values files as Helm does: YAML 1.1 or JSON, with each document laid over those before it.
 *
 * <p>An error gives a position and never the parser's own message, since that quotes the line, which may be a password.
 */
public final class ValuesFile {
    public static final int MAX_BYTES = 3 << 20;

    private static final int MAX_NODES = 200_000;
    private static final int MAX_DEPTH = 50;
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    /** What {@code helm get values} prints before the values, and the mark that begins a file that was appended. */
    private static final Pattern HEADER =
            Pattern.compile("(?m)^((USER-SUPPLIED|COMPUTED) VALUES:[ \\t]*|WARNING: Kubernetes .*)$|^\\p{Cf}");

    private final String name;
    private int nodes;

    private ValuesFile(String name) {
        this.name = name;
    }

    /** Lays the file's documents over {@code values}. */
    public static void readInto(ObjectNode values, String name, byte[] content) {
        new ValuesFile(name).read(values, content);
    }

    /** Maps are merged, and anything else replaces what was there. A null stays, since it removes a default. */
    static void merge(ObjectNode base, JsonNode overrides) {
        overrides.properties().forEach(entry -> {
            if (base.get(entry.getKey()) instanceof ObjectNode inner
                    && entry.getValue().isObject()) {
                merge(inner, entry.getValue());
            } else {
                base.set(entry.getKey(), entry.getValue());
            }
        });
    }

    private void read(ObjectNode values, byte[] content) {
        if (content.length > MAX_BYTES) {
            throw new FailureException(name + " has more than 3 MiB, which is too much for a values file");
        }
        String text =
                HEADER.matcher(Text.decode(content, likelyCharset(content))).replaceAll("");
        if (text.stripLeading().startsWith("{")) {
            // JSON may be indented with tabs and may escape a slash. YAML 1.1 allows neither.
            text = text.replace('\t', ' ').replaceAll("(?<!\\\\)((?:\\\\\\\\)*)\\\\/", "$1/");
        }
        LoaderOptions options = new LoaderOptions();
        options.setMaxAliasesForCollections(MAX_NODES);
        try {
            for (Node document : new Yaml(options).composeAll(new StringReader(text))) {
                JsonNode tree = tree(document, 0);
                if (!tree.isObject() && !tree.isNull()) {
                    throw new FailureException(name + " is not a values file: it must be a map of keys and values");
                }
                merge(values, tree);
            }
        } catch (MarkedYAMLException e) {
            int line = e.getProblemMark().getLine();
            boolean tab = text.lines().skip(line).limit(1).anyMatch(it -> it.matches(" *\t.*"));
            throw new FailureException(
                    name + " is not valid YAML at line " + (line + 1) + ", column "
                            + (e.getProblemMark().getColumn() + 1)
                            + (tab ? ". Indent with spaces, not tabs" : ". Check the indentation and quotes there"),
                    e);
        } catch (YAMLException e) {
            throw new FailureException(name + " is not YAML: it has control characters, or is nested too deeply", e);
        }
    }

    /** Windows PowerShell writes UTF-16, and older editors there write Windows-1252. */
    private static Charset likelyCharset(byte[] content) {
        if (content.length >= 2 && (content[0] == 0 || content[1] == 0)) {
            return content[0] == 0 ? UTF_16BE : UTF_16LE;
        }
        try {
            UTF_8.newDecoder().decode(ByteBuffer.wrap(content));
            return UTF_8;
        } catch (CharacterCodingException e) {
            return Charset.forName("windows-1252");
        }
    }

    private JsonNode tree(Node node, int depth) {
        if (++nodes > MAX_NODES || depth > MAX_DEPTH) {
            throw new FailureException(name + " has anchors that refer to themselves, or expand to too many values");
        }
        if (node instanceof MappingNode map) {
            return map(map, depth);
        }
        if (node instanceof SequenceNode sequence) {
            ArrayNode items = JSON.arrayNode();
            sequence.getValue().forEach(item -> items.add(tree(item, depth + 1)));
            return items;
        }
        return scalar((ScalarNode) node);
    }

    private ObjectNode map(MappingNode map, int depth) {
        ObjectNode fields = JSON.objectNode();
        for (NodeTuple entry : map.getValue()) {
            if (!(entry.getKeyNode() instanceof ScalarNode key)) {
                throw new FailureException(name + " has a Helm template without quotes at line "
                        + (entry.getKeyNode().getStartMark().getLine() + 1)
                        + ". Give the values that Helm got: helm get values RELEASE");
            }
            JsonNode value = tree(entry.getValueNode(), depth + 1);
            if (key.getTag().equals(Tag.MERGE)) {
                for (JsonNode merged : value.isArray() ? value : List.of(value)) {
                    merged.properties().forEach(field -> fields.putIfAbsent(field.getKey(), field.getValue()));
                }
            } else {
                fields.set(key.getValue(), value);
            }
        }
        return fields;
    }

    /** A decimal keeps its digits, so that the image tag 8.10 does not become 8.1. */
    private static JsonNode scalar(ScalarNode node) {
        String text = node.getValue();
        Tag tag = node.getTag();
        if (tag.equals(Tag.NULL)) {
            return JSON.nullNode();
        }
        if (tag.equals(Tag.BOOL)) {
            return JSON.booleanNode(text.matches("(?i)true|yes|on"));
        }
        if (tag.equals(Tag.INT) && text.matches("[-+]?(0|[1-9]\\d{0,17})")) {
            return JSON.numberNode(Long.parseLong(text));
        }
        if (tag.equals(Tag.INT) && text.matches("0[0-7]{1,18}")) {
            return JSON.numberNode(Long.parseLong(text, 8));
        }
        if (tag.equals(Tag.FLOAT) && text.matches("\\d*\\.?\\d+[eE]\\+?\\d{1,2}")) {
            return JSON.textNode(new BigDecimal(text).toPlainString());
        }
        return JSON.textNode(text);
    }
}
