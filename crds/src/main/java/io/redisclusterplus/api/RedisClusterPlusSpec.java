package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.model.annotation.SpecReplicas;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a user asks for. The API server fills in the defaults. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(
        value = "!has(self.minReplicas) || !has(self.replicas) || self.minReplicas <= self.replicas",
        fieldPath = ".minReplicas",
        message = "must not be more than replicas, or the master would never take a write")
public record RedisClusterPlusSpec(
        @JsonPropertyDescription("How many replicas to run beside the master, from 0 to 64. kubectl scale sets it.")
        @SpecReplicas
        @Default("2")
        @Min(0)
        @Max(64)
        Integer replicas,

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
                + " no memory limit, the limit is the memory request, or 1Gi.")
        @Nullable
        Resources resources,

        @JsonPropertyDescription("Redis settings by name, such as maxmemory-policy: allkeys-lru. Put yes and no in"
                + " quotes. They are applied without a restart, except for those that Redis reads only at start. One"
                + " that Redis refuses is named in the ConfigApplied condition, and changes nothing.")
        @Size(max = 128)
        @ValidationRule(
                value = "self.all(k, k.matches('^" + RedisSettings.NAME + "$'))",
                message = "a setting's name may have only letters, digits, hyphens, dots and underscores")
        @ValidationRule(
                value = "!self.exists(k, k.matches('^" + RedisSettings.RESERVED + "$'))",
                messageExpression = "self.filter(k, k.matches('^" + RedisSettings.RESERVED + "$'))[0] + ' "
                        + RESERVED_BECAUSE + "'",
                message = "a setting " + RESERVED_BECAUSE)
        @ValidationRule(
                value = "self.all(k, self.exists_one(j, j.lowerAscii() == k.lowerAscii()))",
                message = "names a setting twice, in upper and lower case")
        @ValidationRule(
                value = "!('appendonly' in self) || self['appendonly'] == 'no'",
                message = "appendonly must be \"no\": the pods have no lasting volume")
        @ValidationRule(
                value = "!('databases' in self) || (int(self['databases']) >= 1 && int(self['databases']) <= 9999)",
                message = "databases must be a number from 1 to 9999")
        @ValidationRule(
                value = "!('io-threads' in self) || (int(self['io-threads']) >= 1 && int(self['io-threads']) <= 99)",
                message = "io-threads must be a number from 1 to 99")
        @Nullable
        Map<String, IntOrString> config,

        @JsonPropertyDescription("How replicas are filled, and how far they may fall behind.") @Default("{}")
        Sync sync,

        @JsonPropertyDescription("The clients' password. By default one is generated, in the Secret NAME-auth.")
        @Nullable
        Auth auth) {

    private static final String RESERVED_BECAUSE =
            "cannot be set: the operator manages addresses, files, logins and replication roles";
}
