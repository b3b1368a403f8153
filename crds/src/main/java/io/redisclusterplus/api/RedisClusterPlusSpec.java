package io.redisclusterplus.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.AnyType;
import io.fabric8.kubernetes.model.annotation.SpecReplicas;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a user asks for. The API server fills in the defaults. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(
        value = "!has(self.minReplicas) || !has(self.replicas) || self.minReplicas <= self.replicas",
        fieldPath = ".minReplicas",
        message = "must not be more than replicas, or the master would never take a write")
@ValidationRule(
        value = "has(self.tls) == has(oldSelf.tls)",
        fieldPath = ".tls",
        message = "whether there is TLS " + RedisClusterPlusSpec.NOT_IN_PLACE)
@ValidationRule(
        value = "!has(self.importFrom) || has(oldSelf.importFrom)",
        fieldPath = ".importFrom",
        message = "can be set only on a new group, because it replaces the data")
@ValidationRule(
        value = "!has(self.importFrom) || !has(self.restore)",
        fieldPath = ".importFrom",
        message = "cannot be set together with restore")
@ValidationRule(
        value = "(has(self.shards) && self.shards > 1) == (has(oldSelf.shards) && oldSelf.shards > 1)",
        fieldPath = ".shards",
        message = "a group cannot change between one shard and several in place. To shard it, take a"
                + " RedisClusterPlusBackup and make a new group with spec.shards and spec.restore. The"
                + " other way, copy the keys with a client")
@ValidationRule(
        value = "!has(self.importFrom) || !has(self.shards) || self.shards == 1",
        fieldPath = ".importFrom",
        message = "needs a group with one shard. Import into one, back it up, and restore that with shards")
@ValidationRule(
        value = "!has(self.hibernate) || !self.hibernate || !has(self.storage) || self.storage.enabled",
        fieldPath = ".hibernate",
        message = "needs spec.storage.enabled, because a group without volumes would lose its data")
public record RedisClusterPlusSpec(
        @JsonPropertyDescription("How many replicas to run beside the master, from 0 to 64. kubectl scale sets it.")
        @SpecReplicas
        @Default("2")
        @Min(0)
        @Max(64)
        Integer replicas,

        @JsonPropertyDescription("Above 1, the group is a Redis Cluster of this many shards, each a master with its"
                + " replicas. Changing it moves slots online. The default is 1.")
        @Min(1)
        @Max(64)
        @Nullable
        Integer shards,

        @JsonPropertyDescription(
                "The master refuses writes while fewer replicas than this are connected and have answered in"
                        + " the last 10 seconds. It bounds what a lone master can take and then lose.")
        @Default("0")
        @Min(0)
        @Max(64)
        Integer minReplicas,

        @JsonPropertyDescription("A stock Redis 7.0+ or Valkey image. The default is the chart's redis.image."
                + " Changing it replaces the pods one at a time, the master last.")
        @Size(min = 1, max = 512)
        @ValidationRule(
                value = "self.matches('^([a-zA-Z0-9.-]+(:[0-9]+)?/)?[a-z0-9]+([._/-]+[a-z0-9]+)*"
                        + "(:[a-zA-Z0-9_][a-zA-Z0-9_.-]*)?" + "(@[a-z0-9]+:[0-9a-f]{32,})?$')",
                message = "must be an image reference such as redis:7.4")
        @ValidationRule(
                value = "!self.matches('(^|/)redis:[1-6]([.-][^/]*)?$')",
                message = "Redis 7.0 or later is needed")
        @Nullable
        String image,

        @JsonPropertyDescription("CPU and memory of each Redis container. maxmemory is 70% of the memory limit. With"
                + " no memory limit, the limit is the memory request, or 1Gi. Pods are resized in place where"
                + " Kubernetes can, and otherwise replaced.")
        @Nullable
        Resources resources,

        @JsonPropertyDescription(
                "Redis settings by name, such as maxmemory-policy: allkeys-lru. A value is text, a number, yes or no."
                        + " They are applied without a restart, except for those that Redis reads only at start. One"
                        + " that Redis refuses is named in the ConfigApplied condition, and changes nothing.")
        @Size(max = 128)
        @Nullable
        Map<String, AnyType> config,

        @JsonPropertyDescription("How replicas are filled, and how far they may fall behind.") @Default("{}")
        Sync sync,

        @JsonPropertyDescription(
                "Passwords and ACL users. By default a password is generated, in the Secret NAME-auth.")
        @Nullable
        Auth auth,

        @JsonPropertyDescription("Encrypts clients' connections, replication, fills and the sidecar's ports. Set it"
                + " when the group is created.")
        @Nullable
        Encryption tls,

        @JsonPropertyDescription(
                "Each member's volume, on which the data outlives every pod. By default there is one, with an AOF.")
        @Nullable
        Storage storage,

        @JsonPropertyDescription("A backup that a new group starts from. Ignored once the group has had a master.")
        @Nullable
        Restore restore,

        @JsonPropertyDescription("An outside Redis that a new group follows, read-only, until you cut over. Removing"
                + " this cuts over at once.")
        @Nullable
        Import importFrom,

        @JsonPropertyDescription("Runs proxies behind the Service NAME-proxy, which spread reads and hide failovers.")
        @Nullable
        Proxy proxy,

        @JsonPropertyDescription("What is done about a hash table that will double near maxmemory.") @Default("{}")
        RehashGuard rehashGuard,

        @JsonPropertyDescription("Additions to the pods. Changing it replaces them one at a time.") @Nullable
        PodOverrides podTemplate,

        @JsonPropertyDescription("The type and annotations of all the clients' Services.") @Nullable
        Exposure service,

        @JsonPropertyDescription(
                "Makes a NetworkPolicy for the group's pods. {} admits this namespace's pods as clients.")
        @Nullable
        Access networkPolicy,

        @JsonPropertyDescription("Stops every change to the group's objects, pods and settings. Failover goes on.")
        @Nullable
        Boolean paused,

        @JsonPropertyDescription("How soon a silent member counts as failed.") @Nullable
        Failover failover,

        @JsonPropertyDescription(
                "Modules to load, in order, beside those that the image's entry point loads. Changing it"
                        + " replaces the pods one at a time.")
        @Size(max = 32)
        @ValidationRule(
                value = "self.all(m, self.exists_one(n, n.path == m.path))",
                message = "names a module twice, which Redis would refuse")
        @Nullable
        List<RedisModule> modules,

        @JsonPropertyDescription("Saves the data and stops every pod, until it is unset. It needs volumes.") @Nullable
        Boolean hibernate,

        @JsonPropertyDescription("Settings for each Service, which replace those of spec.service.") @Nullable
        ClientServices services) {

    /** Empty if the data is in memory only. */
    public Optional<Storage> volumes() {
        return Optional.of(requireNonNullElse(storage, Storage.DEFAULT)).filter(Storage::enabled);
    }

    public int failoverTimeoutSeconds() {
        return failover == null ? 1 : requireNonNullElse(failover.timeoutSeconds(), 1);
    }

    public int shardCount() {
        return requireNonNullElse(shards, 1);
    }

    public boolean hibernates() {
        return Boolean.TRUE.equals(hibernate);
    }

    /** Whether the default user needs a password. */
    public boolean needsPassword() {
        return auth == null || !Boolean.FALSE.equals(auth.enabled());
    }

    public Encryption.ClientCertificates askedOfClients() {
        return requireNonNullElse(tls == null ? null : tls.clientCertificates(), Encryption.ClientCertificates.None);
    }

    public boolean onHold() {
        return Boolean.TRUE.equals(paused);
    }

    static final String NOT_IN_PLACE =
            "cannot be changed in place. Make a new group with spec.importFrom or spec.restore, and move the clients";
}
