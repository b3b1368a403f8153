package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Adoption;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.status.GroupEvent;
import java.time.Instant;
import java.util.Optional;

/** Takes up what an earlier resource or an earlier release has left, before a pass makes anything. */
record Inheritance(Names names, Caches caches, OwnedObjects objects, GroupApi api) {
    /** Returns why the pass must end here, if it must. */
    Optional<Problem> advance(Instant now) {
        if (predatesDefaultVolumes()) {
            api.turnVolumesOff();
            api.recordEvent(new GroupEvent(
                    false,
                    "KeptInMemory",
                    "Wrote spec.storage.enabled: false, since the group had no volumes. Set it to true to add them"));
            return Optional.of(new Problem("Updating", "Its spec has just changed"));
        }
        return adopt(now) ? Optional.of(new Problem("Starting", "Adopting the group's objects")) : Optional.empty();
    }

    /**
     * Up to release 0.2.0, a spec without {@code storage} meant no volumes. Such a resource is known by its status,
     * which gets {@code volumesBound} only once the spec says what it means.
     */
    boolean predatesDefaultVolumes() {
        RedisClusterPlusStatus status = names.resource().getStatus();
        return names.resource().getSpec().storage() == null
                && status != null
                && !status.conditions().isEmpty()
                && status.volumesBound() == null;
    }

    /** Says whether the pass is to make nothing, because the group has another uid now, or may be about to. */
    private boolean adopt(Instant now) {
        if (!Adoption.isOpen(names, caches.all(StatefulSet.class, names))) {
            return false;
        }
        Optional<RedisClusterPlusStatus.Origin> origin = Adoption.due(
                names,
                objects.find(
                        StatefulSet.class,
                        names.ofShard(names.mode().firstShard()).workload()),
                objects.find(Secret.class, names.internalSecret()),
                caches.allWithGroupName(Pod.class, names));
        origin.ifPresent(earlier -> {
            api.status().saveAdoption(earlier);
            api.recordEvent(new GroupEvent(
                    false,
                    "Adopted",
                    "Adopted the objects, data and password of the earlier resource " + earlier.uid()));
        });
        return origin.isPresent() || Adoption.mayStillCome(names, caches.claims(names), now);
    }
}
