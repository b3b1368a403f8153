package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.processing.dependent.kubernetes.SSABasedGenericKubernetesResourceMatcher;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.Sha256;
import java.util.Map;
import java.util.Optional;

/**
 * Writes a group's objects when they differ from what they should be, and never takes over somebody else's.
 *
 * @param settled for each object, what it should be and the version that was found to be so; it outlasts the pass
 */
record OwnedObjects(Names names, Caches caches, Context<RedisClusterPlus> context, Map<String, String> settled) {
    /** Says whether the object was already as desired. */
    @SuppressWarnings("unchecked")
    <T extends HasMetadata> boolean apply(T desired) {
        String name = desired.getMetadata().getName();
        Optional<T> actual = find((Class<T>) desired.getClass(), name);
        if (actual.isPresent() && !names.owns(actual.get())) {
            throw new ProblemException(
                    "NameTaken",
                    "The " + desired.getKind() + " " + name
                            + " exists and is not this group's. Delete it, or give the group another name");
        }
        String key = desired.getKind() + "/" + name;
        String wanted =
                Sha256.of(context.getClient().getKubernetesSerialization().asJson(desired)) + "@";
        String version =
                actual.map(found -> found.getMetadata().getResourceVersion()).orElse("");
        if ((wanted + version).equals(settled.get(key))) {
            return true;
        }
        // The matcher does not know the server's defaults within lists, so a write that changes nothing counts too.
        String result = actual.isPresent()
                        && SSABasedGenericKubernetesResourceMatcher.getInstance()
                                .matches(actual.get(), desired, context)
                ? version
                : context.resourceOperations()
                        .serverSideApply(desired)
                        .getMetadata()
                        .getResourceVersion();
        settled.put(key, wanted + result);
        return result.equals(version);
    }

    /** Applies an object that the spec asks for, or removes one that it no longer does. */
    <T extends HasMetadata> void keep(Class<T> type, String name, Optional<T> desired) {
        desired.ifPresentOrElse(
                this::apply,
                () -> caches.named(type, names, name)
                        .filter(object -> !object.isMarkedForDeletion())
                        .ifPresent(
                                object -> context.getClient().resource(object).delete()));
    }

    /** Looks in the cache, and then on the server, where others' objects are too. */
    <T extends HasMetadata> Optional<T> find(Class<T> type, String name) {
        return caches.named(type, names, name)
                .or(() -> Optional.ofNullable(context.getClient()
                        .resources(type)
                        .inNamespace(names.namespace())
                        .withName(name)
                        .get()));
    }
}
