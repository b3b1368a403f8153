package io.redisclusterplus.api.generator;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import io.fabric8.crdv2.generator.CRDGenerator;
import io.fabric8.crdv2.generator.CRDPostProcessor;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceDefinition;
import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceDefinitionVersion;
import io.fabric8.kubernetes.api.model.apiextensions.v1.JSONSchemaProps;
import io.redisclusterplus.api.RedisClusterPlus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;

/**
 * Fabric8's generator, with what it gets wrong put right: the columns' order, the resource's description, repeated
 * rules.
 */
public final class CrdGenerator implements CRDPostProcessor {
    private static final List<String> COLUMNS = List.of("Ready", "Master", "Transport", "Status", "Age");

    private CrdGenerator() {}

    public static void main(String[] arguments) throws IOException {
        new CRDGenerator()
                .customResourceClasses(List.of(RedisClusterPlus.class))
                .inOutputDir(Files.createDirectories(Path.of(arguments[0])).toFile())
                .withPostProcessor(new CrdGenerator())
                .generate();
    }

    @Override
    public HasMetadata process(HasMetadata generated, String crdVersion) {
        for (CustomResourceDefinitionVersion version :
                ((CustomResourceDefinition) generated).getSpec().getVersions()) {
            version.getAdditionalPrinterColumns()
                    .sort(Comparator.comparing(column -> COLUMNS.indexOf(column.getName())));
            JSONSchemaProps schema = version.getSchema().getOpenAPIV3Schema();
            schema.setDescription(requireNonNull(RedisClusterPlus.class.getAnnotation(JsonClassDescription.class))
                    .value());
            dropRepeatedRules(schema);
        }
        return generated;
    }

    /** A record puts an annotation on its field and on its accessor, and the generator takes both. */
    private static void dropRepeatedRules(JSONSchemaProps schema) {
        schema.setXKubernetesValidations(
                schema.getXKubernetesValidations().stream().distinct().toList());
        schema.getProperties().values().forEach(CrdGenerator::dropRepeatedRules);
    }
}
