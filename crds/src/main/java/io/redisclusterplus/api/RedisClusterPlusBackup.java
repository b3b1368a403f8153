package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.Required;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.Plural;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;
import org.jspecify.annotations.Nullable;

/** One backup of one group. */
@Group("redisclusterplus.io")
@Version("v1alpha1")
@Plural("redisclusterplusbackups")
@ShortNames("rcpbackup")
@JsonClassDescription("One backup of a RedisClusterPlus: a standard RDB file with a checksum, taken from a replica and"
        + " written to a bucket or a volume. It outlives the group.")
@AdditionalPrinterColumn(name = "Cluster", jsonPath = ".spec.cluster")
@AdditionalPrinterColumn(name = "Phase", jsonPath = ".status.phase")
@AdditionalPrinterColumn(name = "Bytes", jsonPath = ".status.bytes", type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
@AdditionalPrinterColumn(name = "Message", jsonPath = ".status.message", priority = 1)
@AdditionalPrinterColumn(name = "Kept", jsonPath = ".status.keptBecause", priority = 1)
public final class RedisClusterPlusBackup extends CustomResource<BackupSpec, BackupStatus> implements Namespaced {

    @Override
    @Required
    @JsonPropertyDescription("What to back up, and where to.")
    public BackupSpec getSpec() {
        return super.getSpec();
    }

    @Override
    @JsonPropertyDescription("How far it has come, and what it wrote.")
    public @Nullable BackupStatus getStatus() {
        return super.getStatus();
    }
}
