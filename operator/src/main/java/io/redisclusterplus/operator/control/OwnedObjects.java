package io.redisclusterplus.operator.control;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Secret;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.processing.dependent.kubernetes.SSABasedGenericKubernetesResourceMatcher;
import io.redisclusterplus.api.Auth;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Names;
import java.util.Optional;

/** Writes a group's objects when they differ from what they should be, and never takes over somebody else's. */
record OwnedObjects(Names names, Caches caches, Context<RedisClusterPlus> context) {
    /** Says whether the object was already as desired. */
    @SuppressWarnings("unchecked")
    <T extends HasMetadata> boolean apply(T desired) {
        Optional<T> actual =
                find((Class<T>) desired.getClass(), desired.getMetadata().getName());
        if (actual.isPresent() && !names.owns(actual.get())) {
            throw new ProblemException(
                    "NameTaken",
                    "The " + desired.getKind() + " " + desired.getMetadata().getName()
                            + " exists and is not this group's. Delete it, or give the group another name");
        }
        if (actual.isPresent()
                && SSABasedGenericKubernetesResourceMatcher.getInstance().matches(actual.get(), desired, context)) {
            return true;
        }
        context.resourceOperations().serverSideApply(desired);
        return false;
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

    /** Makes sure of the password and the token. Neither is ever made anew while the old one can be known. */
    void applySecrets(Optional<Credentials> remembered) {
        Optional<Credentials> before = find(Secret.class, names.internalSecret())
                .filter(names::owns)
                .flatMap(Credentials::in)
                .or(() -> remembered);
        String token = before.map(Credentials::token).orElseGet(Credentials::generate);
        try {
            apply(new Credentials(password(before), token).internalSecret(names));
        } catch (ProblemException e) {
            // Running pods go on with the password they have, and can still restart.
            before.ifPresent(credentials -> apply(credentials.internalSecret(names)));
            throw e;
        }
    }

    private String password(Optional<Credentials> before) {
        Auth auth = names.resource().getSpec().auth();
        String given = auth == null ? null : auth.secretName();
        String name = requireNonNullElse(given, names.generatedSecret());
        Optional<Secret> secret = find(Secret.class, name);
        if (secret.isEmpty() && given != null) {
            throw new ProblemException(
                    "PasswordMissing", "The Secret " + name + " of spec.auth.secretName does not exist");
        }
        boolean leftOver = secret.filter(
                        found -> found.getMetadata().getLabels().containsKey(Names.UID_LABEL) && !names.owns(found))
                .isPresent();
        if (secret.isEmpty() || (leftOver && given == null)) {
            String password = before.map(Credentials::password).orElseGet(Credentials::generate);
            apply(Credentials.generatedSecret(names, password));
            return password;
        }
        return Credentials.passwordIn(secret.get())
                .orElseThrow(() -> new ProblemException(
                        "PasswordMissing", "The Secret " + name + " needs UTF-8 text under the key \"password\""));
    }
}
