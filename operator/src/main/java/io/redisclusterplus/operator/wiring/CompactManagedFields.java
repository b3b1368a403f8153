package io.redisclusterplus.operator.wiring;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import io.fabric8.kubernetes.api.model.FieldsV1;
import io.quarkus.kubernetes.client.KubernetesClientObjectMapperCustomizer;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;

/**
 * Keeps each object's {@code managedFields} as text until they are read. As trees of maps they take more of the heap
 * than all the rest of the caches, and they are needed only to compare an object that has changed.
 */
@Singleton
public final class CompactManagedFields implements KubernetesClientObjectMapperCustomizer {
    private static final ObjectMapper PLAIN = new ObjectMapper();

    @Override
    public void customize(ObjectMapper mapper) {
        mapper.registerModule(new SimpleModule().addDeserializer(FieldsV1.class, new JsonDeserializer<>() {
            @Override
            public FieldsV1 deserialize(JsonParser parser, DeserializationContext context) throws IOException {
                // Most are the same in every group.
                return new AsText(context.readTree(parser).toString().intern());
            }
        }));
    }

    private static final class AsText extends FieldsV1 {
        private static final long serialVersionUID = 1;
        private final String json;

        AsText(String json) {
            this.json = json;
        }

        @Override
        public Map<String, Object> getAdditionalProperties() {
            try {
                return PLAIN.readValue(json, new TypeReference<>() {});
            } catch (JsonProcessingException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
