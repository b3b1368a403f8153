package io.redisclusterplus.operator.observe;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStateWaiting;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.WallTime;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisResources;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a pod's state, and why it does not run if it does not. */
public final class PodStates {
    private static final int MESSAGE_TAIL = 400;

    /** The last words of a Redis whose RDB file, AOF or manifest is garbled, cut short or missing. */
    private static final Pattern DAMAGE =
            Pattern.compile("reading the append only file|AOF manifest|append log file .* doesn't exist"
                    + "|obtain the AOF file .* No such file|is not the last file"
                    + "|RDB ERROR DETECTED|Fatal error loading the DB|OOM loading DB|Wrong RDB checksum"
                    + "|Error reading the RDB");

    private PodStates() {}

    public static PodState of(Pod pod, PodState.Revision revision, Instant now) {
        ObjectMeta metadata = pod.getMetadata();
        Instant createdAt = Instant.parse(metadata.getCreationTimestamp());
        Instant readyChangedAt = deletedAt(metadata)
                .or(() -> condition(pod, "Ready")
                        .map(PodCondition::getLastTransitionTime)
                        .map(Instant::parse))
                .orElse(createdAt);
        Set<PodState.Flag> flags = Stream.of(PodState.Flag.values())
                .filter(flag -> has(pod, flag, !WallTime.isWithin(PodState.SLOW, readyChangedAt, now)))
                .collect(Collectors.toSet());
        return new PodState(
                metadata.getName(),
                metadata.getUid(),
                shardOf(pod),
                new PodState.Placement(
                        requireNonNullElse(pod.getSpec().getNodeName(), ""),
                        pod.getStatus().getPodIP()),
                new PodState.Lifecycle(
                        createdAt, flags, readyChangedAt, problem(pod).orElse(null)),
                revision);
    }

    /** {@code forLong} is about the time since it was deleted, or else since its readiness changed. */
    private static boolean has(Pod pod, PodState.Flag flag, boolean forLong) {
        return switch (flag) {
            case REDIS_RUNNING ->
                pod.getStatus().getContainerStatuses().stream()
                        .anyMatch(container -> container.getName().equals(WellKnown.REDIS_CONTAINER)
                                && container.getState().getRunning() != null);
            case READY ->
                condition(pod, "Ready")
                        .filter(condition -> condition.getStatus().equals("True"))
                        .isPresent();
            case LABELLED_MASTER ->
                Names.MASTER.equals(pod.getMetadata().getLabels().get(Names.ROLE_LABEL));
            case TERMINATING -> pod.isMarkedForDeletion();
            case SLOW_TO_STOP -> forLong && pod.isMarkedForDeletion();
            case SLOW_TO_START -> forLong && !has(pod, PodState.Flag.READY, true);
        };
    }

    /** The timestamp is when its time to stop runs out. */
    private static Optional<Instant> deletedAt(ObjectMeta metadata) {
        return Optional.ofNullable(metadata.getDeletionTimestamp())
                .map(end -> Instant.parse(end)
                        .minusSeconds(requireNonNullElse(metadata.getDeletionGracePeriodSeconds(), 0L)));
    }

    /** Empty unless it is running. */
    public static Optional<Instant> sidecarStartedAt(Pod pod) {
        return pod.getStatus().getContainerStatuses().stream()
                .filter(container -> container.getName().equals(WellKnown.SIDECAR_CONTAINER))
                .flatMap(container -> Stream.ofNullable(container.getState().getRunning()))
                .map(running -> Instant.parse(running.getStartedAt()))
                .findFirst();
    }

    public static OptionalInt shardOf(HasMetadata object) {
        String label = object.getMetadata().getLabels().getOrDefault(Names.SHARD_LABEL, "");
        return label.matches("\\d{1,2}") ? OptionalInt.of(Integer.parseInt(label)) : OptionalInt.empty();
    }

    /** While it is being changed in place, the lower of the two. */
    public static long redisMemoryLimit(Pod pod) {
        return Math.min(
                RedisResources.in(pod.getSpec()).memoryLimit(),
                limitInForce(pod).orElse(Long.MAX_VALUE));
    }

    static Optional<Long> limitInForce(Pod pod) {
        return pod.getStatus().getContainerStatuses().stream()
                .filter(container -> container.getName().equals(WellKnown.REDIS_CONTAINER)
                        && container.getState().getRunning() != null)
                .flatMap(container -> Stream.ofNullable(container.getResources()))
                .map(resources -> new RedisResources(resources).memoryLimit())
                .findFirst();
    }

    private static Optional<Problem> problem(Pod pod) {
        String name = pod.getMetadata().getName();
        return condition(pod, "PodScheduled")
                .filter(condition -> condition.getStatus().equals("False"))
                .map(condition ->
                        new Problem(Problem.UNSCHEDULABLE, name + " cannot be scheduled: " + condition.getMessage()))
                .or(() -> Stream.concat(
                                pod.getStatus().getInitContainerStatuses().stream(),
                                pod.getStatus().getContainerStatuses().stream())
                        .flatMap(container -> problem(name, container).stream())
                        .findFirst());
    }

    private static Optional<Problem> problem(String pod, ContainerStatus container) {
        ContainerStateWaiting waiting = container.getState().getWaiting();
        ContainerStateTerminated ended = container.getState().getTerminated();
        String where = "The " + container.getName() + " container of " + pod;
        if (ended != null && ended.getExitCode() != 0) {
            return Optional.of(crash(where, ended));
        }
        return Optional.ofNullable(
                switch (waiting == null ? "" : requireNonNullElse(waiting.getReason(), "")) {
                    case "ErrImagePull", "ImagePullBackOff", "InvalidImageName", "ErrImageNeverPull" ->
                        new Problem(
                                "ImagePullFailed",
                                pod + " cannot pull the image " + container.getImage()
                                        + ". Check its name, and the registry's credentials: "
                                        + requireNonNull(waiting).getMessage());
                    case "CreateContainerConfigError", "CreateContainerError", "RunContainerError" ->
                        new Problem(
                                "ContainerFailed",
                                where + " cannot start: "
                                        + requireNonNull(waiting).getMessage());
                    case "CrashLoopBackOff", "PostStartHookError" ->
                        container.getLastState().getTerminated() == null
                                ? null
                                : crash(where, container.getLastState().getTerminated());
                    default -> null;
                });
    }

    private static Problem crash(String where, ContainerStateTerminated end) {
        String log = requireNonNullElse(end.getMessage(), "").strip().replaceAll("\\s+", " ");
        String detail = "OOMKilled".equals(end.getReason())
                ? "it ran out of memory. Raise the limit"
                : "exit code " + end.getExitCode() + ". " + log.substring(Math.max(0, log.length() - MESSAGE_TAIL));
        return DAMAGE.matcher(log).find()
                ? new Problem(
                        Problem.DAMAGED_FILES,
                        where
                                + " cannot load its data files. Once another member is master, they are set aside and"
                                + " the member is filled again. If they are the only copy, repair or delete them."
                                + " It stopped with "
                                + detail)
                : new Problem("ContainerFailed", where + " stopped: " + detail);
    }

    static Optional<PodCondition> condition(Pod pod, String type) {
        return pod.getStatus().getConditions().stream()
                .filter(condition -> condition.getType().equals(type))
                .findFirst();
    }
}
