package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.Plural;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;
import org.jspecify.annotations.Nullable;

/** One group: a master and its replicas. */
@Group("redisclusterplus.io")
@Version("v1alpha1")
@Plural("redisclusterpluses")
@ShortNames("rcp")
@JsonClassDescription("A Redis master and its replicas, each with all the data. Clients write to the Service"
        + " NAME-master, and read from NAME-read (every ready member) or NAME-replicas.")
@ValidationRule(
        value = "self.metadata.name.matches('^[a-z]([-a-z0-9]{0,50}[a-z0-9])?$')",
        message = "metadata.name must start with a letter and have at most 52 lower-case letters, digits and hyphens,"
                + " because Services and pods are named after it")
@ValidationRule(
        value = "!has(self.spec) || !has(self.spec.shards) || self.spec.shards == 1 || size(self.metadata.name) <= 48",
        message = "metadata.name of a sharded group may have at most 48 characters")
@ValidationRule(
        value = RedisClusterPlus.NO_VOLUME_IS_BOUND + " || self.spec.?storage.?enabled.orValue(true)"
                + " || !oldSelf.spec.?storage.?enabled.orValue(true)",
        fieldPath = ".spec.storage.enabled",
        message = "once a volume is bound, it " + RedisClusterPlusSpec.NOT_IN_PLACE)
@ValidationRule(
        value = RedisClusterPlus.NO_VOLUME_IS_BOUND
                + " || (self.spec.?storage.?storageClassName.hasValue() ? self.spec.storage.storageClassName : '')"
                + " == (oldSelf.spec.?storage.?storageClassName.hasValue()"
                + " ? oldSelf.spec.storage.storageClassName : '')",
        fieldPath = ".spec.storage.storageClassName",
        message = "once a volume is bound, it " + RedisClusterPlusSpec.NOT_IN_PLACE)
@AdditionalPrinterColumn(name = "Ready", jsonPath = ".status.ready", getDescription = "Ready and desired replicas")
@AdditionalPrinterColumn(name = "Master", jsonPath = ".status.master", getDescription = "The pod that takes writes")
@AdditionalPrinterColumn(
        name = "Transport",
        jsonPath = ".status.transport",
        getDescription = "How replicas were filled")
@AdditionalPrinterColumn(
        name = "Status",
        jsonPath = ".status.conditions[?(@.type==\"Ready\")].reason",
        getDescription = "The reason of the Ready condition")
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
public final class RedisClusterPlus extends CustomResource<RedisClusterPlusSpec, RedisClusterPlusStatus>
        implements Namespaced {
    static final String NO_VOLUME_IS_BOUND = "!oldSelf.?status.?volumesBound.orValue(false)";

    @Override
    @Default("{}")
    @JsonPropertyDescription("What the group should be. Every field is optional.")
    public RedisClusterPlusSpec getSpec() {
        return super.getSpec();
    }

    @Override
    @JsonPropertyDescription("What the group is, as the operator last saw it.")
    public @Nullable RedisClusterPlusStatus getStatus() {
        return super.getStatus();
    }
}
