package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobCondition;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** How far a Job has come. The program leaves its result, or why it failed, as its container's termination message. */
sealed interface JobProgress {
    /** How long a Job may go without a pod that runs, and a backup without a Job. */
    Duration PATIENCE = Duration.ofMinutes(10);

    /** On its way; {@code note} is empty, or a sentence on what holds it up. */
    record Working(String note) implements JobProgress {}

    /** {@code result} is empty if the pod has gone, and with it the result. */
    record Succeeded(String result, Instant at) implements JobProgress {}

    /** It will not succeed. */
    record Failed(Failure kind, String why, Instant at) implements JobProgress {}

    /** How a Job failed. */
    enum Failure {
        /** Trying again would not help. */
        REFUSED,
        /** Every attempt failed. */
        EXHAUSTED,
        /** Its pod does not run, though it still could. */
        STUCK
    }

    static JobProgress of(Job job, List<Pod> pods, Instant now) {
        Optional<Pod> newest =
                pods.stream().max(Comparator.comparing(pod -> pod.getMetadata().getCreationTimestamp()));
        Optional<ContainerStateTerminated> last = pods.stream()
                .flatMap(pod -> state(pod).map(ContainerState::getTerminated).stream())
                .filter(ended -> ended.getFinishedAt() != null)
                .max(Comparator.comparing(ContainerStateTerminated::getFinishedAt));
        // The container says so before the Job does, which a sidecar that a mesh added would keep from ever finishing.
        if (last.isPresent() && (last.get().getExitCode() == 0 || last.get().getExitCode() == JobTemplate.REFUSED)) {
            Instant at = Instant.parse(last.get().getFinishedAt());
            return last.get().getExitCode() == 0
                    ? new Succeeded(requireNonNullElse(last.get().getMessage(), ""), at)
                    : new Failed(Failure.REFUSED, cause(last.get()), at);
        }
        for (JobCondition condition : job.getStatus() == null
                ? List.<JobCondition>of()
                : job.getStatus().getConditions()) {
            if (condition.getStatus().equals("True")
                    && Set.of("Complete", "Failed", "FailureTarget").contains(condition.getType())) {
                Instant at = Instant.parse(condition.getLastTransitionTime());
                return condition.getType().equals("Complete")
                        ? new Succeeded("", at)
                        : new Failed(
                                Failure.EXHAUSTED, last.map(JobProgress::cause).orElse(condition.getMessage()), at);
            }
        }
        return unfinished(
                job,
                newest,
                last.map(ended -> "An attempt failed: " + cause(ended)).orElse(""),
                now);
    }

    private static JobProgress unfinished(Job job, Optional<Pod> newest, String lastFailure, Instant now) {
        if (newest.filter(pod -> !pod.isMarkedForDeletion())
                .flatMap(JobProgress::state)
                .map(ContainerState::getRunning)
                .isPresent()) {
            return new Working(lastFailure);
        }
        Instant since = Instant.parse(newest.map(pod -> state(pod)
                        .map(ContainerState::getTerminated)
                        .map(ContainerStateTerminated::getFinishedAt)
                        .orElse(requireNonNullElse(
                                pod.getMetadata().getDeletionTimestamp(),
                                pod.getMetadata().getCreationTimestamp())))
                .orElse(job.getMetadata().getCreationTimestamp()));
        Optional<String> obstacle = newest.flatMap(JobProgress::obstacle);
        String why = "The pod of the Job " + job.getMetadata().getName() + " does not run: "
                + obstacle.orElse("see their Events");
        if (since.plus(PATIENCE).isBefore(now)) {
            return new Failed(Failure.STUCK, why, since.plus(PATIENCE));
        }
        return new Working(obstacle.isPresent() || since.plusSeconds(60).isBefore(now) ? why : lastFailure);
    }

    private static Optional<String> obstacle(Pod pod) {
        return state(pod)
                .map(ContainerState::getWaiting)
                .map(waiting -> waiting.getMessage())
                .or(() -> pod.getStatus().getConditions().stream()
                        .filter(condition -> condition.getType().equals("PodScheduled"))
                        .findFirst()
                        .map(condition -> condition.getMessage()));
    }

    private static Optional<ContainerState> state(Pod pod) {
        return pod.getStatus().getContainerStatuses().stream()
                .filter(container -> container.getName().equals(JobTemplate.CONTAINER))
                .findFirst()
                .map(ContainerStatus::getState);
    }

    private static String cause(ContainerStateTerminated ended) {
        return requireNonNullElse(
                        ended.getMessage(),
                        "it ended with status " + ended.getExitCode() + " (" + ended.getReason() + ")")
                .strip();
    }
}
