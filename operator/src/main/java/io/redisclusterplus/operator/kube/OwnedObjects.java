package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.processing.dependent.kubernetes.SSABasedGenericKubernetesResourceMatcher;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.Sha256;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;

/**
 * Writes a group's objects when they differ from what they should be, and never takes over somebody else's. Those that
 * an earlier group of this name has left behind it adopts.
 *
 * @param settled for each object, what it should be and the version that was found to be so; it outlasts the pass
 */
public record OwnedObjects(Names names, Caches caches, Context<RedisClusterPlus> context, Map<String, String> settled) {
    /** Says whether the object was already as desired. */
    @SuppressWarnings("unchecked")
    public <T extends HasMetadata> boolean apply(T desired) {
        Optional<T> actual =
                findOwn((Class<T>) desired.getClass(), desired.getMetadata().getName());
        String digest = digest(desired);
        if (actual.filter(found -> matches(
                        found,
                        digest,
                        () -> SSABasedGenericKubernetesResourceMatcher.getInstance()
                                .matches(found, desired, context)))
                .isPresent()) {
            return true;
        }
        actual.ifPresent(found -> checkMayOwn(context.getClient(), names, found));
        T result = asOwnerIfAllowed(desired, context.resourceOperations()::serverSideApply);
        settle(result, digest);
        return actual.map(OwnedObjects::version).equals(Optional.of(version(result)));
    }

    /**
     * Call it before a write that gives an object its owner. It may have none because the resource was deleted with
     * {@code --cascade=orphan}, which a pass that is under way does not know. Owned again, it would be deleted too.
     */
    public static void checkMayOwn(KubernetesClient client, Names names, HasMetadata object) {
        if (object.hasOwnerReferenceFor(names.resourceUid())) {
            return;
        }
        RedisClusterPlus live = client.resource(GroupApi.reference(names)).get();
        if (live == null
                || live.isMarkedForDeletion()
                || !live.getMetadata().getUid().equals(names.resourceUid())) {
            throw new ProblemException("Deleted", "The resource has been deleted, so its objects are not changed");
        }
    }

    /**
     * Some clusters let only those set an existing object's owner who may delete it, and the operator may delete no
     * Secret or ConfigMap. One that it has adopted there stays without an owner.
     */
    public static <T extends HasMetadata> T asOwnerIfAllowed(T desired, UnaryOperator<T> write) {
        try {
            return write.apply(desired);
        } catch (KubernetesClientException e) {
            if (!forbidsOwners(e)) {
                throw e;
            }
            desired.getMetadata().setOwnerReferences(List.of());
            return write.apply(desired);
        }
    }

    public static boolean forbidsOwners(KubernetesClientException refusal) {
        return refusal.getCode() == 403 && ProblemException.why(refusal).contains("ownerRef");
    }

    /** Whether an object is as desired. {@code matcher} is asked only about a version that is not known to be. */
    public boolean matches(HasMetadata actual, String digest, BooleanSupplier matcher) {
        boolean matches = state(actual, digest).equals(settled.get(key(actual))) || matcher.getAsBoolean();
        if (matches) {
            settle(actual, digest);
        }
        return matches;
    }

    /**
     * The SDK's matcher does not know the server's defaults within lists, so a write that changed nothing must be
     * remembered.
     */
    public void settle(HasMetadata actual, String digest) {
        settled.put(key(actual), state(actual, digest));
    }

    /** Take it before the SDK gets the object, and adds to it. */
    public String digest(HasMetadata desired) {
        return Sha256.of(context.getClient().getKubernetesSerialization().asJson(desired));
    }

    private static String state(HasMetadata actual, String digest) {
        return digest + "@" + version(actual);
    }

    private static String key(HasMetadata object) {
        return object.getClass().getSimpleName() + "/" + object.getMetadata().getName();
    }

    private static String version(HasMetadata object) {
        return object.getMetadata().getResourceVersion();
    }

    /** Removes one of the group's objects, if it is there. */
    public void delete(Class<? extends HasMetadata> type, String name) {
        caches.named(type, names, name)
                .filter(object -> !object.isMarkedForDeletion())
                .ifPresent(object -> context.getClient().resource(object).delete());
    }

    /** Throws if somebody else's object has that name. */
    public <T extends HasMetadata> Optional<T> findOwn(Class<T> type, String name) {
        Optional<T> actual = find(type, name);
        if (actual.filter(found -> !names.owns(found) && !mayRelabel(found)).isPresent()) {
            throw new ProblemException(
                    "NameTaken",
                    "The " + actual.get().getKind() + " " + name
                            + " exists and is not this group's. Delete it, or give the group another name");
        }
        return actual;
    }

    /** A workload's selector cannot change, so only one with the group's own uid can be taken over. */
    private boolean mayRelabel(HasMetadata orphan) {
        return names.mayAdopt(orphan) && !(orphan instanceof StatefulSet || orphan instanceof Deployment);
    }

    /** Looks in the cache, and then on the server, where others' objects are too. */
    public <T extends HasMetadata> Optional<T> find(Class<T> type, String name) {
        return caches.named(type, names, name)
                .or(() -> Optional.ofNullable(context.getClient()
                        .resources(type)
                        .inNamespace(names.namespace())
                        .withName(name)
                        .get()));
    }
}
