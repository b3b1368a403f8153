package io.redisclusterplus.operator.reconciler;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.Rollout;
import io.redisclusterplus.operator.dependents.MemberBudgetDependent;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.PodTemplates;
import io.redisclusterplus.operator.objects.Workloads;
import io.redisclusterplus.operator.status.GroupEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Keeps the pods of one group with one master, or of one shard: their StatefulSet, their budget, and their replacement.
 */
final class PodReconciler {
    /** Before this, a pod that is missing or not started is just on its way. */
    private static final Duration USUAL_START = Duration.ofSeconds(30);

    private final Names names;
    private final OwnedObjects objects;
    private final GroupApi api;
    private final List<Problem> problems;
    private final Instant now;
    private int uncreatable;

    PodReconciler(OwnedObjects objects, GroupApi api, List<Problem> problems, Instant now) {
        names = objects.names();
        this.objects = objects;
        this.api = api;
        this.problems = problems;
        this.now = now;
    }

    private Optional<StatefulSet> present() {
        return objects.caches().named(StatefulSet.class, names, names.workload());
    }

    void reconcilePods(ReplicaSet group, Images images, boolean mayReplace) {
        int pods = Rollout.pods(group);
        StatefulSet wanted = Workloads.statefulSet(names, PodTemplates.of(names, images), pods);
        if (new VolumeReconciler(names, objects.caches(), objects.context().getClient())
                .deleteIfClaimSizeChanged(wanted)) {
            problems.add(new Problem("Updating", "The StatefulSet is being given the new volume size"));
            return;
        }
        boolean unchanged = objects.apply(wanted);
        // Until its controller has seen the template, a deleted pod would come back as it was.
        if (mayReplace
                && unchanged
                && present().filter(PodReconciler::seenByItsController).isPresent()) {
            Rollout.toReplace(group).forEach(this::replace);
        }
        if (unchanged && group.members().size() < pods) {
            explainMissingPods(group, pods - group.members().size());
        }
        group.members().stream()
                .map(MemberState::pod)
                .filter(pod -> pod.host() == null
                        && pod.problem() == null
                        && pod.createdAt().plus(USUAL_START).isBefore(now))
                .findFirst()
                .ifPresent(pod -> api.lastWarning(pod.uid(), pod.createdAt())
                        .ifPresent(why ->
                                problems.add(new Problem("PodNotStarting", pod.name() + " does not start: " + why))));
    }

    private static boolean seenByItsController(StatefulSet set) {
        return set.getStatus() != null
                && set.getMetadata().getGeneration().equals(set.getStatus().getObservedGeneration());
    }

    void reconcileBudget(ReplicaSet group) {
        new MemberBudgetDependent(objects, Rollout.mayBeUnavailable(group, uncreatable, now)).reconcile();
    }

    /**
     * It is scaled to nothing first, which takes the volumes too. A later shard of this number must not start from
     * them.
     */
    void remove(Images images) {
        objects.delete(PodDisruptionBudget.class, names.workload());
        present().ifPresent(set -> {
            if (set.getSpec().getReplicas() > 0) {
                StatefulSet none = Workloads.statefulSet(names, PodTemplates.of(names, images), 0);
                none.getSpec().setVolumeClaimTemplates(set.getSpec().getVolumeClaimTemplates());
                objects.apply(none);
            } else if (seenByItsController(set)
                    && requireNonNullElse(set.getStatus().getReplicas(), 0) == 0) {
                objects.delete(StatefulSet.class, names.workload());
            }
        });
    }

    private void explainMissingPods(ReplicaSet group, int missing) {
        // A refusal from before the newest pod was made has been mended since.
        Instant lastCreated = group.members().stream()
                .map(member -> member.pod().createdAt())
                .max(Comparator.naturalOrder())
                .orElse(Instant.EPOCH);
        present()
                .flatMap(set -> api.lastWarning(set.getMetadata().getUid(), lastCreated))
                .ifPresent(why -> {
                    uncreatable = missing;
                    problems.add(new Problem("PodsNotCreated", why));
                });
    }

    private void replace(PodState outdated) {
        objects.caches()
                .named(Pod.class, names, outdated.name())
                .filter(pod -> pod.getMetadata().getUid().equals(outdated.uid()) && !pod.isMarkedForDeletion())
                .ifPresent(pod -> {
                    api.delete(pod);
                    api.recordEvent(
                            new GroupEvent(false, "ReplacingPod", "Replacing " + outdated.name() + " to update it"));
                });
    }
}
