package io.redisclusterplus.api.generator;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.databind.node.BooleanNode;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.crdv2.generator.CRDGenerator;
import io.fabric8.crdv2.generator.CRDPostProcessor;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceDefinition;
import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceDefinitionVersion;
import io.fabric8.kubernetes.api.model.apiextensions.v1.JSONSchemaProps;
import io.fabric8.kubernetes.api.model.apiextensions.v1.JSONSchemaPropsBuilder;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.api.RedisClusterPlusBackupSchedule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Fabric8's generator, with what it gets wrong put right: the columns' order, the resource's description, repeated
 * rules, unchecked quantities.
 */
public final class CrdGenerator implements CRDPostProcessor {
    private static final Set<String> QUANTITIES = Set.of("limits", "requests", "sizeLimit", "divisor");
    private static final Set<String> FRACTIONS = Set.of("cpu", "limits", "requests");
    private static final String QUANTITY =
            "^[+-]?([0-9]+(\\.[0-9]*)?|\\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$";

    private final Class<? extends HasMetadata> resource;

    private CrdGenerator(Class<? extends HasMetadata> resource) {
        this.resource = resource;
    }

    public static void main(String[] arguments) throws IOException {
        for (Class<? extends HasMetadata> resource :
                List.of(RedisClusterPlus.class, RedisClusterPlusBackup.class, RedisClusterPlusBackupSchedule.class)) {
            new CRDGenerator()
                    .customResourceClasses(List.of(resource))
                    .inOutputDir(Files.createDirectories(Path.of(arguments[0])).toFile())
                    .withPostProcessor(new CrdGenerator(resource))
                    .generate();
        }
        Reference.write(Path.of(arguments[0]));
    }

    @Override
    public HasMetadata process(HasMetadata generated, String crdVersion) {
        List<String> columns = Stream.of(resource.getAnnotationsByType(AdditionalPrinterColumn.class))
                .map(AdditionalPrinterColumn::name)
                .toList();
        for (CustomResourceDefinitionVersion version :
                ((CustomResourceDefinition) generated).getSpec().getVersions()) {
            version.getAdditionalPrinterColumns()
                    .sort(Comparator.comparing(column -> columns.indexOf(column.getName())));
            JSONSchemaProps schema = version.getSchema().getOpenAPIV3Schema();
            schema.setDescription(requireNonNull(resource.getAnnotation(JsonClassDescription.class))
                    .value());
            dropRepeatedRules(schema);
            Optional.ofNullable(schema.getProperties().get("spec"))
                    .map(spec -> spec.getProperties().get("podTemplate"))
                    .ifPresent(template -> checkQuantities("", template));
            allowFractions("", schema);
        }
        return generated;
    }

    /** Kubernetes's own types come with no pattern, so {@code memory: 1GB} would be stored, and no pod made. */
    private static void checkQuantities(String name, JSONSchemaProps schema) {
        if (QUANTITIES.contains(name) && Boolean.TRUE.equals(schema.getXKubernetesIntOrString())) {
            schema.setPattern(QUANTITY);
        }
        if (schema.getItems() != null) {
            checkQuantities(name, schema.getItems().getSchema());
        }
        if (schema.getAdditionalProperties() != null) {
            checkQuantities(name, schema.getAdditionalProperties().getSchema());
        }
        schema.getProperties().forEach(CrdGenerator::checkQuantities);
    }

    /**
     * A pod takes {@code cpu: 0.5}, and the generator's int-or-string does not. No type has both fractions and text,
     * so the field gets none, and limits that no object, list or boolean can meet.
     */
    private static void allowFractions(String name, JSONSchemaProps schema) {
        if (FRACTIONS.contains(name) && Boolean.TRUE.equals(schema.getXKubernetesIntOrString())) {
            schema.setXKubernetesIntOrString(null);
            schema.setAnyOf(List.of());
            // One that cannot be parsed would keep the operator from listing any resource of its kind.
            schema.setPattern(QUANTITY);
            schema.setXKubernetesPreserveUnknownFields(true);
            schema.setNot(new JSONSchemaPropsBuilder()
                    .withEnum(BooleanNode.TRUE, BooleanNode.FALSE)
                    .build());
            schema.setMinProperties(1L);
            schema.setMaxProperties(0L);
            schema.setMinItems(1L);
            schema.setMaxItems(0L);
        }
        if (schema.getItems() != null) {
            allowFractions(name, schema.getItems().getSchema());
        }
        if (schema.getAdditionalProperties() != null) {
            allowFractions(name, schema.getAdditionalProperties().getSchema());
        }
        schema.getProperties().forEach(CrdGenerator::allowFractions);
    }

    /** A record puts an annotation on its field and on its accessor, and the generator takes both. */
    private static void dropRepeatedRules(JSONSchemaProps schema) {
        schema.setXKubernetesValidations(
                schema.getXKubernetesValidations().stream().distinct().toList());
        if (schema.getItems() != null) {
            dropRepeatedRules(schema.getItems().getSchema());
        }
        schema.getProperties().values().forEach(CrdGenerator::dropRepeatedRules);
    }
}
