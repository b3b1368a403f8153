package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.processing.dependent.kubernetes.SSABasedGenericKubernetesResourceMatcher;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.Sha256;
import java.util.Map;
import java.util.Optional;

/**
 * Writes a group's objects when they differ from what they should be, and never takes over somebody else's.
 *
 * @param settled for each object, what it should be and the version that was found to be so; it outlasts the pass
 */
public record OwnedObjects(Names names, Caches caches, Context<RedisClusterPlus> context, Map<String, String> settled) {
    /** Says whether the object was already as desired. */
    @SuppressWarnings("unchecked")
    public <T extends HasMetadata> boolean apply(T desired) {
        Optional<T> actual =
                findOwn((Class<T>) desired.getClass(), desired.getMetadata().getName());
        if (actual.filter(found -> isSettled(found, desired)).isPresent()) {
            return true;
        }
        T result = actual.filter(found ->
                        SSABasedGenericKubernetesResourceMatcher.getInstance().matches(found, desired, context))
                .orElseGet(() -> context.resourceOperations().serverSideApply(desired));
        settle(result, desired);
        return actual.map(OwnedObjects::version).equals(Optional.of(version(result)));
    }

    /** Whether this version of the object is known to be as desired. */
    public boolean isSettled(HasMetadata actual, HasMetadata desired) {
        return state(actual, desired).equals(settled.get(key(desired)));
    }

    /**
     * The SDK's matcher does not know the server's defaults within lists, so a write that changed nothing must be
     * remembered.
     */
    public void settle(HasMetadata actual, HasMetadata desired) {
        settled.put(key(desired), state(actual, desired));
    }

    private String state(HasMetadata actual, HasMetadata desired) {
        return Sha256.of(context.getClient().getKubernetesSerialization().asJson(desired)) + "@" + version(actual);
    }

    private static String key(HasMetadata object) {
        return object.getKind() + "/" + object.getMetadata().getName();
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
        if (actual.isPresent() && !names.owns(actual.get())) {
            throw new ProblemException(
                    "NameTaken",
                    "The " + actual.get().getKind() + " " + name
                            + " exists and is not this group's. Delete it, or give the group another name");
        }
        return actual;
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
