package io.redisclusterplus.api.compat;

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

/** Compares the CRDs and the charts' values of two checkouts: the release's, and this one. */
final class SchemaCheck {
    private static final YAMLMapper YAML = new YAMLMapper();

    private SchemaCheck() {}

    /** {@code crdsNow} is the folder of the CRDs that {@code now} generates. */
    static List<String> breaks(Path release, Path now, Path crdsNow) throws IOException {
        List<String> breaks = new ArrayList<>();
        try (DirectoryStream<Path> crds = Files.newDirectoryStream(release.resolve("crds"), "*.yml")) {
            for (Path crd : crds) {
                ofCrd(
                                read(crd).path("spec"),
                                read(crdsNow.resolve(crd.getFileName())).path("spec"))
                        .forEach(breaks::add);
            }
        }
        for (String chart : List.of("rcp-operator", "rcp-cluster")) {
            Path schema = Path.of("helm", chart, "values.schema.json");
            Path values = Path.of("helm", chart, "values.yaml");
            SchemaDiff.breaks(chart, read(release.resolve(schema)), read(now.resolve(schema)))
                    .forEach(breaks::add);
            missingValues(chart, read(release.resolve(values)), read(now.resolve(values)))
                    .forEach(breaks::add);
        }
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
