package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.Storage;
import io.redisclusterplus.operator.backup.Restores;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.Rollout;
import io.redisclusterplus.operator.decision.ShardedGroup;
import io.redisclusterplus.operator.decision.Topology;
import io.redisclusterplus.operator.failover.FailoverSupervisor;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.CachesStoppedException;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.kube.ProblemException;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.MemberClaim;
import io.redisclusterplus.operator.objects.Modules;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Services;
import io.redisclusterplus.operator.observe.PodStates;
import io.redisclusterplus.operator.observe.UnsupportedPods;
import io.redisclusterplus.operator.policy.TenantPolicy;
import io.redisclusterplus.operator.status.GroupEvent;
import io.redisclusterplus.operator.status.ReconcileProblems;
import io.redisclusterplus.operator.status.RedisClusterPlusStatusBuilder;
import io.redisclusterplus.operator.status.StatusReport;
import io.redisclusterplus.operator.status.TokenStatus;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One pass over a group's objects, planned changes and status. A step that fails is reported, and the rest go on. */
final class ReconcilePass {

    private static final Logger LOG = LoggerFactory.getLogger(ReconcilePass.class);

    private final Names names;
    private final Context<RedisClusterPlus> context;
    private final Caches caches;
    private final OwnedObjects objects;
    private final GroupApi api;
    private final TenantPolicy policy;
    private final Instant now;
    private final List<Problem> problems = new ArrayList<>();
    private final Map<String, String> notInEffect = new TreeMap<>();
    private final List<Problem> afterPods = new ArrayList<>();
    private final GroupRuntime runtime;
    private final VolumeReconciler volumes;

    private final Inheritance inheritance;
    private boolean podsCanStart;
    private Optional<TokenStatus> token = Optional.empty();

    ReconcilePass(
            Names names,
            Context<RedisClusterPlus> context,
            Caches caches,
            GroupRuntime runtime,
            GroupApi api,
            TenantPolicy policy,
            Instant now) {
        this.policy = policy;
        this.names = names;
        this.context = context;
        this.caches = caches;
        this.runtime = runtime;
        this.api = api;
        this.now = now;
        objects = new OwnedObjects(names, caches, context, runtime.settled());
        volumes = new VolumeReconciler(names, caches, context.getClient(), api);
        inheritance = new Inheritance(names, caches, objects, api);
    }

    /** Returns the status that it wrote or found. */
    RedisClusterPlusStatus run(Images images, Restores restores) {
        try {
            return reconcile(images, restores);
        } catch (CachesStoppedException e) {
            throw e;
        } catch (RuntimeException e) {
            if (e instanceof KubernetesClientException refusal && refusal.getCode() == 409) {
                throw refusal;
            }
            RedisClusterPlusStatus status =
                    withVolumes(StatusReport.failed(names.resource(), Problem.unexpected("ReconcileFailed", e), now));
            if (api.status().applyReport(status, context)) {
                LOG.error("{}/{}: the pass failed", names.namespace(), names.group(), e);
            }
            return status;
        }
    }

    private RedisClusterPlusStatus reconcile(Images images, Restores restores) {
        Optional<Problem> unsupported = UnsupportedPods.among(caches.all(Pod.class, names));
        if (unsupported.isPresent()) {
            RedisClusterPlusStatus status = withVolumes(StatusReport.failed(names.resource(), unsupported.get(), now));
            api.status().applyReport(status, context);
            return status;
        }
        Optional<Problem> inheriting = inheritance.advance(now);
        if (inheriting.isPresent()) {
            return StatusReport.failed(names.resource(), inheriting.get(), now);
        }
        GroupSnapshot group;
        if (names.resource().getSpec().onHold()) {
            problems.add(new Problem(
                    "Paused", "spec.paused is set, so the operator only handles failover. Unset it to apply changes"));
            group = runtime.supervisor().snapshot(names.resource());
            group.topology().needed().stream()
                    .filter(set -> caches.workload(names, set.shard()).isPresent()
                            || templateRefusal().isEmpty())
                    .forEach(set -> step(() -> podsOf(set.shard()).keepLastCopy(set, images)));
        } else {
            group = change(images);
            List<MemberState> targets = group.topology().awaitingBackup();
            if (!targets.isEmpty()) {
                step(() -> problems.add(restores.advance(names, targets)));
            }
        }
        ClaimOwnership claims = new ClaimOwnership(names, caches, context.getClient(), api);
        names.resource().getSpec().volumes().ifPresent(storage -> step(() -> claims.protect(storage, group)));
        runtime.supervisor().problem().ifPresent(problems::add);
        RedisClusterPlusStatus status = report(group);
        runtime.gauges()
                .show(names, status, group.intent(), runtime.supervisor().credentials());
        return status;
    }

    private RedisClusterPlusStatus withVolumes(RedisClusterPlusStatus status) {
        boolean bound = names.resource().getSpec().volumes().isPresent()
                && caches.claims(names).stream().anyMatch(MemberClaim::bound);
        return inheritance.predatesDefaultVolumes()
                ? status
                : RedisClusterPlusStatusBuilder.builder(status)
                        .volumesBound(bound)
                        .build();
    }

    private GroupSnapshot change(Images images) {
        FailoverSupervisor supervisor = runtime.supervisor();
        podsCanStart = supervisor.credentials().isPresent();
        TokenReconciler tokens = new TokenReconciler(objects, api, supervisor.snapshot(names.resource()), now);
        step(() -> podsCanStart = new SecretReconciler(names, names.resource().getSpec(), objects, policy, problems)
                .keep(supervisor.credentials(), tokens, notInEffect, now));
        step(tokens::hurryKubelets);
        token = tokens.status();
        AccessReconciler access = new AccessReconciler(names, caches, objects, context.getClient());
        EnumSet.complementOf(EnumSet.of(Services.PROXY)).forEach(service -> step(() -> access.keep(service)));
        step(access::keepNetworkPolicy);
        GroupSnapshot group = supervisor.snapshot(names.resource());
        Optional<Problem> refusal = templateRefusal().or(() -> restoreRefusal(group));
        if (refusal.isPresent()) {
            problems.addFirst(refusal.get());
            group.topology()
                    .needed()
                    .forEach(set -> step(() -> podsOf(set.shard()).scaleOnly(set)));
        } else if (podsCanStart) {
            reconcileMembers(group.topology(), images);
            step(() -> volumes.deleteSpare(group.topology()));
            step(() -> access.keepProxies(images).ifPresent(afterPods::add));
        }
        step(() -> access.keepBusPolicy(policy.protectClusterBus()));
        supervisor.credentials().ifPresent(known -> step(() -> access.publishConnection(known, group, notInEffect)));
        names.resource().getSpec().volumes().ifPresent(this::growVolumes);
        Modules.leftOut(names.resource().getSpec(), images).ifPresent(why -> notInEffect.put("spec.modules", why));
        String target = group.requested();
        if (target != null) {
            step(() -> answerSwitchoverRequest(group.topology().replicaSetOf(target), target));
        }
        return group;
    }

    private Optional<Problem> restoreRefusal(GroupSnapshot group) {
        boolean isNew = group.intent().epoch() == 0
                && caches.all(StatefulSet.class, names).isEmpty();
        return isNew && group.plan().volumes()
                ? Restores.besideLeftovers(names, caches.claims(names))
                : Optional.empty();
    }

    /** A size that only follows the memory limit was not asked for, so the group stays ready without it. */
    private void growVolumes(Storage storage) {
        volumes.grow()
                .ifPresent(why -> notInEffect.put(
                        storage.size() != null ? "spec.storage.size" : "The volume size for this memory limit", why));
    }

    private Optional<Problem> templateRefusal() {
        return policy.ofPodTemplate(names)
                .or(() -> policy.pullSecretsToCheck(names).stream()
                        .flatMap(name -> objects
                                .find(Secret.class, name)
                                .map(policy::ofUse)
                                .orElseGet(() -> Optional.of(new Problem(
                                        "SecretMissing",
                                        "The Secret " + name
                                                + " of spec.podTemplate.spec.imagePullSecrets does not exist")))
                                .stream())
                        .findFirst());
    }

    private void reconcileMembers(Topology topology, Images images) {
        List<? extends ReplicaSet> needed = topology.needed();
        for (ReplicaSet set : needed) {
            PodReconciler pods = podsOf(set.shard());
            step(() -> pods.reconcilePods(set, images, topology.mayUpdate(set)));
            step(() -> pods.reconcileBudget(set));
        }
        for (StatefulSet present : caches.all(StatefulSet.class, names)) {
            OptionalInt shard = PodStates.shardOf(present);
            if (shard.isPresent()
                    && topology instanceof ShardedGroup
                    && needed.stream().noneMatch(set -> set.shard().equals(shard))) {
                step(() -> podsOf(shard).remove());
            }
        }
    }

    private PodReconciler podsOf(OptionalInt shard) {
        return new PodReconciler(
                new OwnedObjects(names.ofShard(shard), caches, context, runtime.settled()),
                api,
                policy,
                runtime.decreases(),
                problems,
                now);
    }

    private void answerSwitchoverRequest(ReplicaSet group, String target) {
        if (group.master().isEmpty() || Rollout.requestIsDue(group)) {
            return;
        }
        api.removeSwitchoverRequest(target);
        if (!group.master().orElseThrow().name().equals(target)) {
            String why = target.equals(group.whole().intent().requested())
                    ? "it did not catch up in time"
                    : "it is not a replica that is in sync";
            api.recordEvent(
                    new GroupEvent(true, "SwitchoverRefused", "\"" + target + "\" was not made master: " + why));
        }
    }

    private RedisClusterPlusStatus report(GroupSnapshot group) {
        RedisClusterPlus resource = names.resource();
        RedisClusterPlusStatus before = resource.getStatus();
        if (group.awaitsFirstReports()
                && before != null
                && before.condition("Ready").isPresent()) {
            return before;
        }
        RedisClusterPlusStatus status = withVolumes(StatusReport.of(
                resource,
                group.ignoringBriefSilences(),
                new ReconcileProblems(problems, afterPods, notInEffect, token),
                now));
        if (api.status().applyReport(status, context)) {
            GroupEvent.between(before, status, resource.getSpec().sync().rdma() != null)
                    .forEach(api::recordEvent);
        }
        return status;
    }

    private void step(Runnable step) {
        try {
            step.run();
        } catch (CachesStoppedException e) {
            throw e;
        } catch (ProblemException e) {
            problems.add(e.problem());
        } catch (KubernetesClientException e) {
            // A conflict only means that the cache is a moment behind.
            if (e.getCode() != 409) {
                problems.add(new Problem("ApiRefused", ProblemException.why(e)));
            }
        } catch (RuntimeException e) {
            LOG.debug("A step failed", e);
            problems.add(Problem.unexpected("ReconcileFailed", e));
        }
    }
}
