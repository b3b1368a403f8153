package io.redisclusterplus.operator.objects;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.PodSecurityContext;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.PodOverrides;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Lays {@code spec.podTemplate} over a pod. Objects are merged, lists are added to, and containers go by their name.
 */
final class PodTemplateOverlay {
    private static final KubernetesSerialization SERIALIZATION = new KubernetesSerialization();
    private static final Set<String> REPLACED = Set.of("affinity", "topologySpreadConstraints");

    /** These are written for members: they name their containers or select their pods. */
    private static final Set<String> MEMBERS_ONLY =
            Set.of("containers", "initContainers", "volumes", "affinity", "topologySpreadConstraints");

    private PodTemplateOverlay() {}

    static PodTemplateSpec onMember(PodTemplateSpec own, Names names) {
        return lay(own, names, Set.of());
    }

    static PodTemplateSpec onProxy(PodTemplateSpec own, Names names) {
        return lay(own, names, MEMBERS_ONLY);
    }

    private static PodTemplateSpec lay(PodTemplateSpec own, Names names, Set<String> leftOut) {
        PodOverrides given = names.resource().getSpec().podTemplate();
        if (given == null) {
            return own;
        }
        if (given.metadata() != null) {
            own.getMetadata()
                    .setLabels(beside(
                            own.getMetadata().getLabels(), given.metadata().labels()));
            own.getMetadata()
                    .setAnnotations(beside(
                            own.getMetadata().getAnnotations(), given.metadata().annotations()));
        }
        if (given.spec() != null) {
            if (new PodSecurityContext().equals(given.spec().securityContext())) {
                own.getSpec()
                        .setSecurityContext(own.getSpec()
                                .getSecurityContext()
                                .edit()
                                .withRunAsUser(null)
                                .withRunAsGroup(null)
                                .withFsGroup(null)
                                .build());
            }
            ObjectNode over =
                    SERIALIZATION.convertValue(given.spec(), ObjectNode.class).without(leftOut);
            own.setSpec(SERIALIZATION.convertValue(
                    merge(SERIALIZATION.convertValue(own.getSpec(), ObjectNode.class), over), PodSpec.class));
        }
        return own;
    }

    /** The operator's prefix is left out, since a label of it could put a pod into a Service. */
    private static Map<String, String> beside(Map<String, String> own, @Nullable Map<String, String> given) {
        Map<String, String> all = new TreeMap<>(requireNonNullElse(given, Map.of()));
        all.keySet().removeIf(key -> key.startsWith("redisclusterplus.io/"));
        all.putAll(own);
        return all;
    }

    private static ObjectNode merge(ObjectNode base, ObjectNode over) {
        for (Map.Entry<String, JsonNode> field : over.properties()) {
            JsonNode present = REPLACED.contains(field.getKey()) ? null : base.get(field.getKey());
            if (present instanceof ObjectNode object && field.getValue() instanceof ObjectNode more) {
                merge(object, more);
            } else if (present instanceof ArrayNode list) {
                field.getValue().forEach(item -> add(list, item, field.getKey().equals("containers")));
            } else {
                base.set(field.getKey(), field.getValue());
            }
        }
        return base;
    }

    private static void add(ArrayNode list, JsonNode item, boolean byName) {
        for (JsonNode present : list) {
            if (present.equals(item)) {
                return;
            }
            if (byName && present.path("name").equals(item.path("name"))) {
                merge((ObjectNode) present, (ObjectNode) item);
                return;
            }
        }
        list.add(item);
    }
}
