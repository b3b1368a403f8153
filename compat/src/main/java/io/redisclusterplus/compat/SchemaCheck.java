package io.redisclusterplus.compat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Compares the CRDs and the chart's values of two checkouts: the release's, and this one. */
public final class SchemaCheck {
    private static final YAMLMapper YAML = new YAMLMapper();
    private static final String VALUES = "helm/rcp-operator/values.yaml";
    private static final String VALUES_SCHEMA = "helm/rcp-operator/values.schema.json";

    /** How each of the breaks begins that this release makes on purpose. CHANGELOG.md has the upgrade steps. */
    private static final List<String> DELIBERATE = List.of(
            // A stored resource has the earlier default written in it, and keeps that.
            "RedisClusterPlus.spec.rehashGuard.mode: default",
            "RedisClusterPlus.spec.storage.mode: default",
            // These take the place of stricter rules.
            "RedisClusterPlus has a new rule: !oldSelf.?status.?volumesBound",
            "RedisClusterPlus.spec has a new rule: !has(self.hibernate)");

    private SchemaCheck() {}

    public static void main(String[] arguments) throws IOException {
        List<String> breaks = breaks(Path.of(arguments[0]), Path.of(arguments[1]));
        breaks.forEach(what -> System.err.println("Breaks the last release: " + what));
        System.exit(breaks.isEmpty() ? 0 : 1);
    }

    static List<String> breaks(Path release, Path now) throws IOException {
        List<String> breaks = new ArrayList<>();
        try (DirectoryStream<Path> crds = Files.newDirectoryStream(release.resolve("crds"), "*.yml")) {
            for (Path crd : crds) {
                ofCrd(
                                read(crd).path("spec"),
                                read(now.resolve(release.relativize(crd))).path("spec"))
                        .forEach(breaks::add);
            }
        }
        SchemaDiff.breaks("values", read(release.resolve(VALUES_SCHEMA)), read(now.resolve(VALUES_SCHEMA)))
                .forEach(breaks::add);
        missingValues("values", read(release.resolve(VALUES)), read(now.resolve(VALUES)))
                .forEach(breaks::add);
        breaks.removeIf(found -> DELIBERATE.stream().anyMatch(found::startsWith));
        return breaks;
    }

    private static JsonNode read(Path file) throws IOException {
        return Files.exists(file) ? YAML.readTree(file.toFile()) : MissingNode.getInstance();
    }

    private static Stream<String> ofCrd(JsonNode old, JsonNode now) {
        String kind = old.at("/names/kind").asText();
        Stream<String> identity = Stream.of("group", "scope", "names")
                .filter(part -> !old.path(part).equals(now.path(part)))
                .map(part -> kind + " has changed its " + part);
        return Stream.concat(
                identity,
                old.path("versions")
                        .valueStream()
                        .flatMap(version -> ofVersion(
                                kind,
                                version,
                                now.path("versions")
                                        .valueStream()
                                        .filter(other -> other.path("name").equals(version.path("name"))
                                                && other.path("served").asBoolean())
                                        .findFirst()
                                        .orElse(MissingNode.getInstance()))));
    }

    private static Stream<String> ofVersion(String kind, JsonNode old, JsonNode now) {
        String columns = "additionalPrinterColumns";
        List<String> breaks = new ArrayList<>(
                SchemaDiff.breaks(kind, old.at("/schema/openAPIV3Schema"), now.at("/schema/openAPIV3Schema"))
                        .toList());
        if (!old.path("subresources").equals(now.path("subresources"))) {
            breaks.add(kind + " has other subresources");
        }
        if (!SchemaDiff.items(now.path(columns)).containsAll(SchemaDiff.items(old.path(columns)))) {
            breaks.add(kind + " has lost or changed a column");
        }
        return breaks.stream();
    }

    private static Stream<String> missingValues(String path, JsonNode old, JsonNode now) {
        return now.isMissingNode()
                ? Stream.of(path + " has no default any more")
                : SchemaDiff.names(old)
                        .flatMap(name -> missingValues(path + "." + name, old.path(name), now.path(name)));
    }
}
