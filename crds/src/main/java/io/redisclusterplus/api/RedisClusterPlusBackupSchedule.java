package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.Plural;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;
import org.jspecify.annotations.Nullable;

/** Backups of one group at set times. */
@Group("redisclusterplus.io")
@Version("v1alpha1")
@Plural("redisclusterplusbackupschedules")
@ShortNames("rcpschedule")
@JsonClassDescription("Makes a RedisClusterPlusBackup at set times, and deletes old ones with their files. Deleting"
        + " the schedule leaves its backups.")
@ValidationRule(
        value = "size(self.metadata.name) <= 63",
        message = "metadata.name must have at most 63 characters, because its backups are labelled with it")
@AdditionalPrinterColumn(name = "Cluster", jsonPath = ".spec.cluster")
@AdditionalPrinterColumn(name = "Schedule", jsonPath = ".spec.schedule")
@AdditionalPrinterColumn(name = "Status", jsonPath = ".status.conditions[?(@.type==\"Ready\")].reason")
@AdditionalPrinterColumn(name = "Latest", jsonPath = ".status.lastSuccessfulBackup")
@AdditionalPrinterColumn(name = "Next", jsonPath = ".status.nextScheduleTime")
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
public final class RedisClusterPlusBackupSchedule extends CustomResource<ScheduleSpec, ScheduleStatus>
        implements Namespaced {

    @Override
    @Required
    @JsonPropertyDescription("When to take backups, and how many to keep.")
    public ScheduleSpec getSpec() {
        return super.getSpec();
    }

    @Override
    @JsonPropertyDescription("What it has done, and will do next.")
    public @Nullable ScheduleStatus getStatus() {
        return super.getStatus();
    }
}
