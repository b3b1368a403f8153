package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the slots are spread, and the moves that are under way. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Sharding(
        @JsonPropertyDescription("How many shards hold slots once the plan is carried out.")
        int shards,

        @JsonPropertyDescription("The moves, saved before the first begins.")
        List<Transfer> plan,

        @JsonPropertyDescription("Why the last change of spec.shards was not begun.") @Nullable
        Refusal refusal) {

    /** Slots that go from one shard to another. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Transfer(
            @JsonPropertyDescription("The shard that gives them.")
            int from,

            @JsonPropertyDescription("The shard that gets them.")
            int to,

            @JsonPropertyDescription("The slots, as 0-99,200.")
            String slots) {}

    /** A change that would not fit. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Refusal(
            @JsonPropertyDescription("The number of shards that was asked for.")
            int shards,

            @JsonPropertyDescription("What would not fit where.")
            String why) {}
}
