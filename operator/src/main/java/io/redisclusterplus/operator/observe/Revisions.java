package io.redisclusterplus.operator.observe;

import static java.util.Objects.requireNonNullElseGet;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.PodTemplates;
import io.redisclusterplus.operator.objects.RedisResources;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Compares a pod with what the spec and its StatefulSet ask for now. */
public final class Revisions {
    /** A node that lacks the room, or a Redis that does not give its memory back, is not waited for any longer. */
    private static final Duration TIME_TO_RESIZE = Duration.ofMinutes(1);
    /** A runtime may round a limit. */
    private static final long ROUNDING = 1 << 20;

    private Revisions() {}

    /** For a pod that is wanted as it is. */
    public static PodState.Revision unchanged(Pod pod) {
        String fingerprint = PodTemplates.fingerprint(pod.getMetadata());
        return new PodState.Revision(fingerprint, fingerprint, PodState.Resize.NONE);
    }

    /** A StatefulSet that is made anew forgets its last restart, and that is no reason for another. */
    public static PodState.Revision of(
            Pod pod, String wantedTemplate, RedisResources wanted, Optional<StatefulSet> workload, Instant now) {
        String restart = workload.map(set -> set.getSpec()
                        .getTemplate()
                        .getMetadata()
                        .getAnnotations()
                        .get(WellKnown.RESTART_ANNOTATION))
                .filter(asked ->
                        !asked.equals(pod.getMetadata().getAnnotations().get(WellKnown.RESTART_ANNOTATION)))
                .orElse("");
        return new PodState.Revision(
                PodTemplates.fingerprint(pod.getMetadata()), wantedTemplate + restart, resize(pod, wanted, now));
    }

    /**
     * It goes by what the pod was last given for the spec, so a size that an autoscaler has chosen since is left alone.
     */
    private static PodState.Resize resize(Pod pod, RedisResources wanted, Instant now) {
        Map<String, String> notes = pod.getMetadata().getAnnotations();
        RedisResources present = RedisResources.in(pod.getSpec());
        String given = requireNonNullElseGet(notes.get(Names.RESOURCES_ANNOTATION), present::text);
        String asked = wanted.text();
        if (given.equals(asked)) {
            return present.includes(wanted) ? progress(pod, wanted, now) : PodState.Resize.NONE;
        }
        if (asked.equals(notes.get(Names.REFUSED_RESOURCES_ANNOTATION)) || wanted.dropsALimitOf(given)) {
            return PodState.Resize.IMPOSSIBLE;
        }
        return wanted.tighterThan(present) ? PodState.Resize.SHRINK : PodState.Resize.GROW;
    }

    private static PodState.Resize progress(Pod pod, RedisResources wanted, Instant now) {
        List<PodCondition> waits = Stream.of("PodResizePending", "PodResizeInProgress")
                .flatMap(type -> PodStates.condition(pod, type).stream())
                .toList();
        boolean stuck = waits.stream()
                .anyMatch(wait -> "Infeasible".equals(wait.getReason())
                        || (wait.getLastTransitionTime() != null
                                && Instant.parse(wait.getLastTransitionTime())
                                        .plus(TIME_TO_RESIZE)
                                        .isBefore(now)));
        boolean behind = PodStates.limitInForce(pod)
                .filter(limit -> Math.abs(limit - wanted.memoryLimit()) > ROUNDING)
                .isPresent();
        return stuck
                ? PodState.Resize.IMPOSSIBLE
                : behind || !waits.isEmpty() ? PodState.Resize.UNDER_WAY : PodState.Resize.NONE;
    }
}
