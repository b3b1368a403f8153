package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.Auth;
import io.redisclusterplus.api.Import;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.kube.ProblemException;
import io.redisclusterplus.operator.objects.Adoption;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisUsers;
import io.redisclusterplus.wire.Certificates;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Sha256;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Checks the Secrets that a spec names, and keeps NAME-internal. Whatever is wrong with one, its last good content
 * stays.
 */
final class SecretReconciler {
    private static final Duration DEFAULT_OVERLAP = Duration.ofHours(1);

    private final Names names;
    private final RedisClusterPlusSpec spec;
    private final OwnedObjects objects;
    private final List<Problem> problems;

    SecretReconciler(Names names, OwnedObjects objects, List<Problem> problems) {
        this.names = names;
        this.objects = objects;
        this.problems = problems;
        spec = names.resource().getSpec();
    }

    /** Whether the group reads a Secret of the user's, whose changes no informer sees. */
    static boolean needsUnwatchedSecrets(Names names, Caches caches) {
        RedisClusterPlusSpec spec = names.resource().getSpec();
        return spec.tls() != null
                || spec.importFrom() != null
                || (spec.auth() != null && spec.auth().secretName() != null)
                || !RedisUsers.declared(spec).isEmpty()
                || caches.named(Secret.class, names, names.generatedSecret()).isEmpty();
    }

    /**
     * Says whether pods have what they need to start. No password or key is made anew while the old one can be known.
     */
    boolean keep(Optional<Credentials> remembered, Instant now) {
        Optional<Secret> internal = objects.find(Secret.class, names.internalSecret());
        if (internal.filter(found -> names.mayAdopt(found) && !names.owns(found))
                        .isPresent()
                && Adoption.isOpen(names, objects.caches().all(StatefulSet.class, names))) {
            // It has come since this pass looked, and the next adopts its group.
            return false;
        }
        Credentials before = internal.filter(found -> names.owns(found) || names.mayAdopt(found))
                .flatMap(Credentials::in)
                .or(() -> remembered)
                .orElse(new Credentials(Map.of()));
        Map<String, List<String>> present = new TreeMap<>();
        List<String> passwords = attempt(() -> defaultPasswords(before)).orElse(List.of());
        present.put(RedisUsers.DEFAULT, passwords);
        for (Auth.User user : RedisUsers.declared(spec)) {
            present.put(
                    user.name(),
                    attempt(() -> passwordsIn(require(user.secretName(), "PasswordMissing", "the user " + user.name())))
                            .orElse(List.of()));
        }
        Duration overlap = Optional.ofNullable(spec.auth())
                .map(Auth::overlapSeconds)
                .map(Duration::ofSeconds)
                .orElse(DEFAULT_OVERLAP);
        Optional<Map<String, String>> outside = attempt(this::importFiles);
        Credentials next = before.with(before.passwords().next(present, overlap, now))
                .with(passwords.isEmpty() ? Map.of() : Map.of(WellKnown.PASSWORD_KEY, passwords.getFirst()))
                .with(attempt(() -> tlsFiles(before)).orElse(Map.of()))
                .with(outside.orElse(Map.of()));
        boolean complete = next.get(WellKnown.PASSWORD_KEY).isPresent()
                && (spec.tls() == null || next.get(Certificates.KEY).isPresent())
                && next.get(PodContract.IMPORT_PASSWORD).isPresent();
        if (complete) {
            objects.apply(next.withOwnKeys().internalSecret(names));
        }
        return complete;
    }

    private <T> Optional<T> attempt(Supplier<T> read) {
        try {
            return Optional.of(read.get());
        } catch (ProblemException e) {
            problems.add(e.problem());
            return Optional.empty();
        }
    }

    private Secret require(String name, String reason, String namedBy) {
        return objects.find(Secret.class, name)
                .orElseThrow(() ->
                        new ProblemException(reason, "The Secret " + name + " of " + namedBy + " does not exist"));
    }

    private List<String> defaultPasswords(Credentials before) {
        String given = spec.auth() == null ? null : spec.auth().secretName();
        if (given != null) {
            return passwordsIn(require(given, "PasswordMissing", "spec.auth.secretName"));
        }
        Optional<Secret> secret = objects.find(Secret.class, names.generatedSecret())
                .filter(found -> names.owns(found)
                        || names.mayAdopt(found)
                        || !found.getMetadata().getLabels().containsKey(Names.UID_LABEL));
        if (secret.isPresent()) {
            List<String> passwords = passwordsIn(secret.get());
            if (names.mayAdopt(secret.get())
                    && (secret.get().getMetadata().getOwnerReferences().isEmpty() || !names.owns(secret.get()))) {
                objects.apply(Credentials.generatedSecret(names, passwords.getFirst()));
            }
            return passwords;
        }
        String password = before.get(WellKnown.PASSWORD_KEY).orElseGet(Credentials::generate);
        objects.apply(Credentials.generatedSecret(names, password));
        return List.of(password);
    }

    private static List<String> passwordsIn(Secret secret) {
        String password = Credentials.typedIn(secret, WellKnown.PASSWORD_KEY)
                .orElseThrow(() -> new ProblemException(
                        "PasswordMissing",
                        "The Secret " + secret.getMetadata().getName() + " needs text under the key \"password\""));
        return Stream.concat(Stream.of(password), Credentials.typedIn(secret, "nextPassword").stream())
                .toList();
    }

    private Map<String, String> tlsFiles(Credentials before) {
        if (spec.tls() == null) {
            return Map.of();
        }
        String name = spec.tls().secretName();
        Map<String, String> given = Credentials.textsIn(require(name, "CertificateInvalid", "spec.tls.secretName"));
        // Checking a key takes a signature, so each content is checked once.
        String key = "tls-checked";
        String digest = Sha256.of(given.toString());
        if (before.get(key).equals(Optional.of(digest))) {
            return Map.of();
        }
        try {
            Certificates certificates = Certificates.parse(given);
            certificates.checkTrusted();
            return new Credentials(certificates.files())
                    .with(Map.of(key, digest))
                    .files();
        } catch (IOException e) {
            throw new ProblemException("CertificateInvalid", "In the Secret " + name + ", " + e.getMessage());
        }
    }

    private Map<String, String> importFiles() {
        Import source = spec.importFrom();
        Optional<Secret> secret = Optional.ofNullable(source)
                .map(Import::secretName)
                .flatMap(name -> source != null && source.cutOver()
                        ? objects.find(Secret.class, name)
                        : Optional.of(require(name, "PasswordMissing", "spec.importFrom.secretName")));
        UnaryOperator<String> typed =
                key -> secret.flatMap(found -> Credentials.typedIn(found, key)).orElse("");
        return Map.of(
                PodContract.IMPORT_USER,
                typed.apply("username"),
                PodContract.IMPORT_PASSWORD,
                typed.apply(WellKnown.PASSWORD_KEY),
                PodContract.IMPORT_AUTHORITY,
                typed.apply(Certificates.AUTHORITY));
    }
}
