package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who may write. Every change is saved before any Redis is told, so a restarted operator carries on from it. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Intent(
        @JsonPropertyDescription("Rises with every change. Members refuse orders from an earlier epoch.")
        long epoch,

        @JsonPropertyDescription("When this epoch began.") String since,

        @JsonPropertyDescription("The one process that may write; while vacant, the one that last could.") @Nullable
        Leader master,

        @JsonPropertyDescription("Nobody may write until a successor has been chosen.")
        boolean vacant,

        @JsonPropertyDescription("The replicas that renew the master's write lease. It needs every one of them.")
        List<Voter> voters,

        @JsonPropertyDescription("Why the master last changed, or is changing: NewGroup, Failover, Switchover,"
                + " CalledOff, CutOver, Hibernation, IntentLost or None.")
        @JsonFormat(with = JsonFormat.Feature.READ_UNKNOWN_ENUM_VALUES_AS_NULL)
        Reason reason,

        @JsonPropertyDescription("The reason in words, for people.")
        String cause,

        @JsonPropertyDescription("The pod that a user asked to be master, once the request has been taken up.")
        @Nullable
        String requested,

        @JsonPropertyDescription("When the group last started empty because no copy of its data was left.") @Nullable
        String dataLostAt,

        @JsonPropertyDescription("In a sharded group, where the slots are to be. Redis chooses the masters there.")
        @Nullable
        Sharding sharding,

        @JsonPropertyDescription(
                "The failover timeout that the master's write lease is renewed with. Absent while that is 1.")
        @Nullable
        Timeouts timeouts,

        @JsonPropertyDescription("When a handover was last called off. The next one waits a little.") @Nullable
        String calledOffAt) {

    public Intent {
        reason = reason != null ? reason : Reason.ofStored(cause);
    }

    /** Why the master last changed, or is changing. */
    public enum Reason {
        None,
        NewGroup,
        Failover,
        Switchover,
        CalledOff,
        CutOver,
        Hibernation,
        IntentLost;

        /**
         * The migration of an intent that has only its cause. Releases 0.1.0 and 0.2.0 stored those, and a pod of 0.2.0
         * still does during an upgrade. That pod also decides by these sentences, so they must stay as they are.
         */
        private static Reason ofStored(@Nullable String cause) {
            return switch (cause) {
                case null -> None;
                case "" -> None;
                case "the group is new" -> NewGroup;
                case "the import was cut over" -> CutOver;
                case "the group was put into hibernation" -> Hibernation;
                case "the saved intent was lost" -> IntentLost;
                case String text when text.startsWith("a handover was called off: ") -> CalledOff;
                default ->
                    cause.matches(".* (being deleted|scaled away|refuses writes|requested|updated|as ready)")
                            ? Switchover
                            : Failover;
            };
        }
    }

    /** The failover timeouts that write leases may have been given with. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Timeouts(
            @JsonPropertyDescription("The timeout that voters are told in this epoch.")
            int seconds,

            @JsonPropertyDescription(
                    "The longest timeout of any write lease that may still run. It follows a lowered one later.")
            int longestSeconds) {}

    /** A Redis process. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Leader(
            @JsonPropertyDescription("The pod's name.") String name,

            @JsonPropertyDescription("The pod's uid.") String podUid,

            @JsonPropertyDescription("The pod's address.") String host,

            @JsonPropertyDescription(
                    "Redis's run_id. A Redis that restarts has another, and so loses the right to write.")
            String runId,

            @JsonPropertyDescription("The epoch in which it was chosen.")
            long term,

            @JsonPropertyDescription("The replication id of the data that it had when it was chosen.")
            String baseId,

            @JsonPropertyDescription("The replication offset of that data.")
            long baseOffset,

            @JsonPropertyDescription("It follows the Redis of spec.importFrom, and takes no writes.")
            boolean following) {}

    /** A replica whose consent the master needs. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Voter(
            @JsonPropertyDescription("The pod's uid.") String podUid,

            @JsonPropertyDescription("The epoch in which it became a voter.")
            long since) {}
}
