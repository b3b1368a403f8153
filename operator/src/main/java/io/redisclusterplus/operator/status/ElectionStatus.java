package io.redisclusterplus.operator.status;

import io.redisclusterplus.operator.decision.ElectionOutcome.Awaited;
import io.redisclusterplus.operator.decision.ElectionOutcome.Waiting;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.SingleMasterGroup;
import io.redisclusterplus.operator.objects.MemberClaim;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the status says while there is no master. It names no time, so it changes only when the wait does. */
final class ElectionStatus {
    private ElectionStatus() {}

    static Verdict verdict(ReplicaSet group, Instant now) {
        boolean running =
                !(group instanceof SingleMasterGroup single) || single.intent().vacant();
        Optional<Waiting> wait =
                running && group.election(now) instanceof Waiting waiting ? Optional.of(waiting) : Optional.empty();
        Optional<String> words = wait.map(ElectionStatus::words);
        if (group.started()) {
            String cause =
                    group instanceof SingleMasterGroup single ? single.intent().cause() : "it has none";
            return Verdict.no(
                    "Electing",
                    "Choosing a master, because " + cause
                            + wait.map(waiting -> ". " + words(waiting) + advice(waiting))
                                    .orElse(""));
        }
        if (wait.filter(waiting -> waiting.what() == Awaited.EMPTY_CLAIM).isPresent()) {
            return Verdict.no("RestoreRefused", words.orElseThrow());
        }
        return group.plan().restoring()
                ? Verdict.no("Restoring", words.orElse("Starting from the backup"))
                : Verdict.no("Starting", words.orElse("Starting the first master"));
    }

    private static String words(Waiting waiting) {
        String pods = names(waiting.members().stream());
        return switch (waiting.what()) {
            case FENCE -> "Waiting for the last master to step down, or for its write lease to run out";
            case HEIR -> "Waiting for a replica to get the last master's last writes";
            case LOADING -> "Waiting for the data to be loaded on " + pods;
            case VOLUMES -> "Waiting for every pod to start, because any of their volumes may have the newest data";
            case NEWER_COPY -> "Waiting a little for " + pods + ", which may have newer data";
            case ANY_COPY -> "Waiting for " + pods + ", which may have the only copy of the data";
            case FIRST_POD -> "Waiting for the first pod";
            case BACKUP -> "Waiting for the backup";
            case REDIS_CLUSTER -> "Waiting for Redis to start or to be elected on " + pods;
            case EMPTY_CLAIM ->
                "Nothing is served, because the claim " + MemberClaim.nameFor(pods)
                        + " has data already. To start from the backup, delete that claim and its pod."
                        + " To go on with its data, take spec.restore out";
        };
    }

    private static String advice(Waiting waiting) {
        String silent = names(waiting.members().stream()
                .filter(member -> member.silent() && member.pod().redisRunning()));
        return silent.isEmpty()
                ? ""
                : ". No answer from " + silent
                        + ". If this lasts and their nodes are off for good, delete them with --force";
    }

    private static String names(Stream<MemberState> members) {
        return members.map(MemberState::name).collect(Collectors.joining(", "));
    }
}
