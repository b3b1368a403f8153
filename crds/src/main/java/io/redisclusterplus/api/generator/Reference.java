package io.redisclusterplus.api.generator;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceDefinition;
import io.fabric8.kubernetes.api.model.apiextensions.v1.JSONSchemaProps;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes the manual's reference page from the generated CRDs. */
final class Reference {
    /** Below these are Kubernetes's own types. */
    private static final Pattern FOREIGN = Pattern.compile("spec\\.(podTemplate\\.spec|networkPolicy)\\.\\w+");

    private Reference() {}

    /** Reads the CRDs in a folder, and puts the page beside them. */
    static void write(Path folder) throws IOException {
        StringBuilder page =
                new StringBuilder("# Reference\n\nEvery field of `redisclusterplus.io/v1alpha1`. `make generate`"
                        + " writes this page from the schemas.\n");
        for (String plural :
                List.of("redisclusterpluses", "redisclusterplusbackups", "redisclusterplusbackupschedules")) {
            CustomResourceDefinition crd = new KubernetesSerialization()
                    .unmarshal(
                            Files.readString(folder.resolve(plural + ".redisclusterplus.io-v1.yml")),
                            CustomResourceDefinition.class);
            JSONSchemaProps schema =
                    crd.getSpec().getVersions().getFirst().getSchema().getOpenAPIV3Schema();
            page.append("\n## ")
                    .append(crd.getSpec().getNames().getKind())
                    .append("\n\n")
                    .append(schema.getDescription())
                    .append("\n\n| Field | Type | Default | Meaning |\n|---|---|---|---|\n");
            describeFields("", schema, page);
        }
        Files.writeString(folder.resolve("reference.md"), page);
    }

    private static void describeFields(String prefix, JSONSchemaProps parent, StringBuilder page) {
        new TreeMap<>(parent.getProperties()).forEach((name, field) -> {
            String path = prefix + name;
            String byDefault = parent.getRequired().contains(name)
                    ? "Required"
                    : field.getDefault() == null || field.getDefault().isObject()
                            ? ""
                            : "`" + field.getDefault().asText() + "`";
            page.append("| `")
                    .append(path)
                    .append("` | ")
                    .append(type(field))
                    .append(" | ")
                    .append(byDefault)
                    .append(" | ")
                    .append(field.getDescription().replace("|", "\\|"))
                    .append(" |\n");
            if (!FOREIGN.matcher(path).matches()) {
                describeFields(
                        path + (field.getItems() == null ? "." : "[]."),
                        field.getItems() == null ? field : field.getItems().getSchema(),
                        page);
            }
        });
    }

    private static String type(JSONSchemaProps field) {
        if (!field.getEnum().isEmpty()) {
            return field.getEnum().stream()
                    .map(value -> "`" + value.asText() + "`")
                    .collect(Collectors.joining(", "));
        }
        if (field.getMinimum() != null && field.getMaximum() != null) {
            return field.getMinimum().longValue() + " to " + field.getMaximum().longValue();
        }
        return field.getAdditionalProperties() != null ? "map" : requireNonNullElse(field.getType(), "quantity");
    }
}
