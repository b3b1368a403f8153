package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.redisclusterplus.operator.decision.Budget;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.Rollout;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.PodTemplates;
import io.redisclusterplus.operator.objects.Workloads;
import io.redisclusterplus.operator.policy.TenantPolicy;
import io.redisclusterplus.operator.status.GroupEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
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
    private final TenantPolicy policy;
    private final VolumeReconciler volumes;
    private final ResizeReconciler sizes;
    private final StandInController standIn;
    private final List<Problem> problems;
    private final Instant now;
    private int uncreatable;

    PodReconciler(
            OwnedObjects objects,
            GroupApi api,
            TenantPolicy policy,
            LimitDecreases decreases,
            List<Problem> problems,
            Instant now) {
        this.policy = policy;
        volumes = new VolumeReconciler(
                objects.names(), objects.caches(), objects.context().getClient(), api);
        names = objects.names();
        sizes = new ResizeReconciler(names, objects.caches(), api, decreases);
        standIn =
                new StandInController(names, objects.caches(), objects.context().getClient());
        this.objects = objects;
        this.api = api;
        this.problems = problems;
        this.now = now;
    }

    private Optional<StatefulSet> present() {
        return objects.caches().workload(names, names.shard());
    }

    void reconcilePods(ReplicaSet group, Images images, boolean mayReplace) {
        keepStoppingPods(group);
        int pods = Rollout.pods(group);
        checkClaims(pods);
        StatefulSet wanted = Workloads.statefulSet(names, PodTemplates.of(names, images), pods);

        if (present().filter(set -> sizes.mustWait(group, set)).isPresent()) {
            sizes.obstacle(group).ifPresent(problems::add);
            present().ifPresent(set -> scale(set, pods));
            return;
        }
        if (volumes.deleteIfClaimTemplateChanged(wanted)) {
            problems.add(new Problem("Updating", "The StatefulSet is being recreated for the changed volumes"));
            return;
        }
        if (present().isEmpty()) {
            volumes.deleteUnbound();
        }
        boolean unchanged = objects.apply(wanted);
        boolean byController = !unchanged || !standIn.createPodsIfNeeded();
        if (unchanged) {
            sizes.resize(group);
        }
        // Until its controller has seen the template, a deleted pod would come back as it was.
        if (mayReplace
                && unchanged
                && present().filter(PodReconciler::seenByItsController).isPresent()) {
            Rollout.toReplace(group).forEach(this::replace);
        }
        if (unchanged && byController && group.members().size() < pods) {
            explainMissingPods(group, pods - group.members().size());
        }
        explainPendingPods(group);
    }

    private void explainPendingPods(ReplicaSet group) {
        group.members().stream()
                .map(MemberState::pod)
                .filter(pod -> pod.problem() != null && pod.problem().reason().equals(Problem.UNSCHEDULABLE))
                .findFirst()
                .flatMap(pod -> volumes.whyUnbound(pod.name()))
                .ifPresent(problems::add);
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

    /**
     * For a group whose {@code podTemplate} is refused. Its pods stay as they are, and only their number may change.
     */
    void scaleOnly(ReplicaSet group) {
        keepStoppingPods(group);
        present().ifPresent(set -> scale(set, Rollout.pods(group)));
        reconcileBudget(group);
    }

    private void checkClaims(int pods) {
        int withClaims = present()
                .filter(set -> !set.getSpec().getVolumeClaimTemplates().isEmpty())
                .map(set -> set.getSpec().getReplicas())
                .orElse(0);
        new ClaimOwnership(names, objects.caches(), objects.context().getClient(), api)
                .checkLeftovers(policy, withClaims, pods);
    }

    /** For a paused group, whose master must still find an heir when somebody takes its pods away. */
    void keepLastCopy(ReplicaSet group, Images images) {
        keepStoppingPods(group);
        int pods = Rollout.pods(group);
        if (Rollout.lastCopyIsLeaving(group)
                && present()
                        .filter(set -> set.getSpec().getReplicas() >= pods || set.isMarkedForDeletion())
                        .isEmpty()) {
            checkClaims(pods);
            present()
                    .ifPresentOrElse(
                            set -> scale(set, pods),
                            () -> objects.apply(Workloads.statefulSet(names, PodTemplates.of(names, images), pods)));
            api.recordEvent(new GroupEvent(
                    true,
                    "LastCopyKept",
                    "The StatefulSet " + names.workload() + " was set back to " + pods
                            + " pods, because the group has no volumes and would lose its data."
                            + " To discard the data, delete the RedisClusterPlus"));
        }
        standIn.createPodsIfNeeded();
    }

    private void scale(StatefulSet set, int pods) {
        if (set.getSpec().getReplicas() != pods) {
            checkClaims(pods);
            api.changeSpec(set, Map.of("replicas", pods));
        }
    }

    /**
     * A stopping master waits for an heir, and only a StatefulSet can make one. A new StatefulSet makes no pod while
     * one of another owner has a name that it wants, and an old one that is deleted in the foreground waits for its
     * pods.
     */
    private void keepStoppingPods(ReplicaSet group) {
        present().ifPresent(set -> {
            List<OwnerReference> owners = set.isMarkedForDeletion() ? List.of() : List.of(Workloads.asOwner(set));
            group.members().stream()
                    .filter(member -> member.pod().terminating())
                    .flatMap(member -> objects.caches().pod(names, member.pod()).stream())
                    .filter(pod -> pod.hasOwnerReferenceFor(set) == set.isMarkedForDeletion())
                    .forEach(pod -> api.changeMetadata(pod, Map.of("ownerReferences", owners)));
        });
    }

    private static boolean seenByItsController(StatefulSet set) {
        return set.getStatus() != null
                && set.getMetadata().getGeneration().equals(set.getStatus().getObservedGeneration());
    }

    void reconcileBudget(ReplicaSet group) {
        Budget budget = Budget.of(group, uncreatable, now);
        objects.apply(Workloads.disruptionBudget(names, budget.minAvailable(), budget.guardsUnready()));
    }

    /** Removes the pods of a shard that has no slots left. */
    void remove() {
        objects.delete(PodDisruptionBudget.class, names.workload());
        objects.delete(StatefulSet.class, names.workload());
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
                .pod(names, outdated)
                .filter(pod -> !pod.isMarkedForDeletion())
                .ifPresent(pod -> {
                    api.delete(pod);
                    api.recordEvent(
                            new GroupEvent(false, "ReplacingPod", "Replacing " + outdated.name() + " to update it"));
                });
    }
}
