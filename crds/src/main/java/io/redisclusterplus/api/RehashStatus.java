package io.redisclusterplus.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The rehash guard's verdict. It is saved on its own, and only when it has changed by enough to matter. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@JsonIgnoreProperties(ignoreUnknown = true)
public record RehashStatus(
        @JsonPropertyDescription("A doubling will evict keys in bulk or refuse writes, unless somebody acts.")
        boolean atRisk,

        @JsonPropertyDescription("The verdict in one word, as in the RehashRisk condition.")
        String reason,

        @JsonPropertyDescription("What will happen, and the action advised.")
        String message,

        @JsonPropertyDescription("The doubling that matters most. Absent while there are no keys.") @Nullable
        Doubling next,

        @JsonPropertyDescription("The maxmemory that Auto has put in force: one at most, or one for each shard. It is"
                + " saved before any Redis is told.")
        List<Raise> raises) {

    public RehashStatus {
        raises = requireNonNullElse(raises, List.of());
    }

    /** {@code shard} is empty in a group that has none. */
    public Optional<Raise> raiseOf(OptionalInt shard) {
        return raises.stream().filter(raise -> raise.shardIndex().equals(shard)).findFirst();
    }

    /** The next growth of one hash table. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Doubling(
            @JsonPropertyDescription("The pod that it is about.")
            String member,

            @JsonPropertyDescription("That pod's engine, version and mode.")
            String engine,

            @JsonPropertyDescription("The database's number.")
            int database,

            @JsonPropertyDescription("keys, or expires for the table of the keys that have a TTL.")
            String table,

            @JsonPropertyDescription("How many keys the table had when this was written.")
            long keys,

            @JsonPropertyDescription("The number of keys at which it doubles.")
            long atKeys,

            @JsonPropertyDescription("The memory that it then allocates at once.")
            long bytes,

            @JsonPropertyDescription("When the upper end of the forecast's 95% interval reaches atKeys.") @Nullable
            String earliest,

            @JsonPropertyDescription("When the forecast reaches atKeys. Absent if it does not.") @Nullable
            String likeliest,

            @JsonPropertyDescription("The model behind these times.") @Nullable
            String model,

            @JsonPropertyDescription("The maxmemory that makes a harmful doubling harmless.") @Nullable
            Long neededMaxmemory,

            @JsonPropertyDescription("By how many bytes the memory limit is too low for that.") @Nullable
            Long missingBytes) {}

    /** A {@code maxmemory} above the configured one. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Raise(
            @JsonPropertyDescription("The shard whose members have it, in a sharded group.") @Nullable
            Integer shard,

            @JsonPropertyDescription("The setting that it stands in for. It does not apply to a pod with another.")
            String configured,

            @JsonPropertyDescription("maxmemory before it, in bytes.")
            long from,

            @JsonPropertyDescription("maxmemory now, in bytes.")
            long to,

            @JsonPropertyDescription("The memory of all hash tables before it.")
            long tableBytes) {

        public OptionalInt shardIndex() {
            return shard == null ? OptionalInt.empty() : OptionalInt.of(shard);
        }
    }
}
