package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import org.jspecify.annotations.Nullable;

/** One shard of a group. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record ShardStatus(
        @JsonPropertyDescription("Its number, from 0.") int index,

        @JsonPropertyDescription("The pod that takes its writes. Absent while none does.") @Nullable
        String master,

        @JsonPropertyDescription("How many of the 16384 slots its master has.")
        int slots) {}
