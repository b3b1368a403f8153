package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import org.jspecify.annotations.Nullable;

/** One pod of a group. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record MemberStatus(
        @JsonPropertyDescription("The pod's name.") String name,

        @JsonPropertyDescription("Its shard, in a sharded group.") @Nullable
        Integer shard,

        @JsonPropertyDescription("master or replica.") String role,

        @JsonPropertyDescription("Pending: not started, or waiting for a snapshot. Syncing: loading one. CatchingUp:"
                + " whole, and not yet within the lag limit. Ready: serving. Unreachable: running, and not answering.")
        Phase phase,

        @JsonPropertyDescription("How it was filled: RDMA, TCP or Direct. Absent if it never was.") @Nullable
        String transport,

        @JsonPropertyDescription("How much of the copy it has loaded. An estimate until it is 100.")
        int percent,

        @JsonPropertyDescription(
                "How many bytes of the master's writes it has yet to apply. Under 1 KiB is shown as 0.")
        long lagBytes,

        @JsonPropertyDescription("What holds it up, if anything does.") @Nullable
        String message) {

    /** Where a member is on its way to serving. */
    public enum Phase {
        @JsonProperty("Pending")
        PENDING,
        @JsonProperty("Syncing")
        SYNCING,
        @JsonProperty("CatchingUp")
        CATCHING_UP,
        @JsonProperty("Ready")
        READY,
        @JsonProperty("Unreachable")
        UNREACHABLE
    }
}
