package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.processing.dependent.kubernetes.SSABasedGenericKubernetesResourceMatcher;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.Sha256;
import java.util.Map;
import java.util.Optional;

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
        String name = desired.getMetadata().getName();
        String key = desired.getKind() + "/" + name;
        String digest =
                Sha256.of(context.getClient().getKubernetesSerialization().asJson(desired));
        T actual = findOwn((Class<T>) desired.getClass(), name).orElse(null);
        if (actual == null) {
            // The API server ignores the version in a create, and refuses it if somebody else has been quicker.
            desired.getMetadata().setResourceVersion("1");
        } else if (state(actual, digest).equals(settled.get(key))
                || SSABasedGenericKubernetesResourceMatcher.getInstance().matches(actual, desired, context)) {
            settled.put(key, state(actual, digest));
            return true;
        } else {
            checkMayOwn(context.getClient(), names, actual);
        }
        String result = state(context.resourceOperations().serverSideApply(desired), digest);
        // The matcher does not know the server's defaults within lists, so a write that changed nothing is remembered.
        settled.put(key, result);
        return actual != null && result.equals(state(actual, digest));
    }

    /** Applies the object of that name, or removes it if none is wanted. */
    public <T extends HasMetadata> void keep(Class<T> type, String name, Optional<T> wanted) {
        wanted.ifPresentOrElse(this::apply, () -> delete(type, name));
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

    private static String state(HasMetadata actual, String digest) {
        return digest + "@" + actual.getMetadata().getResourceVersion();
    }

    /** Removes one of the group's objects, if it is there. */
    public void delete(Class<? extends HasMetadata> type, String name) {
        caches.named(type, names, name)
                .filter(object -> !object.isMarkedForDeletion())
                .ifPresent(object -> context.getClient().resource(object).delete());
    }

    /** Throws if somebody else's object has that name. */
    private <T extends HasMetadata> Optional<T> findOwn(Class<T> type, String name) {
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
