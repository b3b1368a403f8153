package io.redisclusterplus.operator.reconciler;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.Auth;
import io.redisclusterplus.api.Encryption;
import io.redisclusterplus.api.Import;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.kube.ProblemException;
import io.redisclusterplus.operator.objects.Adoption;
import io.redisclusterplus.operator.objects.ClientCertificateCheck;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisUsers;
import io.redisclusterplus.operator.policy.TenantPolicy;
import io.redisclusterplus.tls.Certificates;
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
record SecretReconciler(
        Names names, RedisClusterPlusSpec spec, OwnedObjects objects, TenantPolicy policy, List<Problem> problems) {
    private static final Duration DEFAULT_OVERLAP = Duration.ofHours(1);

    /** Whether the group reads a Secret of the user's, whose changes no informer sees. */
    static boolean needsUnwatchedSecrets(Names names, Caches caches) {
        RedisClusterPlusSpec spec = names.resource().getSpec();
        return spec.tls() != null
                || spec.importFrom() != null
                || (spec.auth() != null && spec.auth().secretName() != null)
                || !RedisUsers.declared(spec).isEmpty()
                || (spec.needsPassword()
                        && caches.named(Secret.class, names, names.generatedSecret())
                                .isEmpty());
    }

    /**
     * Says whether pods have what they need to start. No password or key is made anew while the old one can be known.
     */
    boolean keep(
            Optional<Credentials> remembered, TokenReconciler tokens, Map<String, String> notInEffect, Instant now) {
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
        Optional<Map<String, String>> outside = attempt(this::importFiles);
        if (outside.isEmpty()
                && problems.getLast().reason().equals(TenantPolicy.REASON)
                && before.get(PodContract.IMPORT_PASSWORD).isPresent()) {
            // The spec may name another host by now.
            outside = Optional.of(loginIn(Optional.empty(), ""));
        }
        Credentials next = withPasswords(before, now)
                .with(attempt(() -> tlsFiles(before, now)).orElse(Map.of()))
                .with(outside.orElse(Map.of()));
        ClientCertificateCheck check = new ClientCertificateCheck(spec.askedOfClients(), now);
        if (spec.tls() != null) {
            check.waitingFor(next)
                    .ifPresent(what -> notInEffect.put("spec.tls.clientCertificates", "waiting for " + what));
            next = check.applyTo(next);
        }
        boolean complete =
                (!spec.needsPassword() || next.get(WellKnown.PASSWORD_KEY).isPresent())
                        && (spec.tls() == null || next.get(Certificates.KEY).isPresent())
                        && next.get(PodContract.IMPORT_PASSWORD).isPresent();
        if (complete) {
            objects.apply(tokens.advance(before, next.withOwnKeys()).internalSecret(names));
        }
        return complete;
    }

    private Credentials withPasswords(Credentials before, Instant now) {
        Map<String, List<String>> present = new TreeMap<>();
        for (Auth.User user : RedisUsers.declared(spec)) {
            present.put(
                    user.name(),
                    attempt(() -> passwordsIn(
                                    require(user.secretName(), "PasswordMissing", "the user " + user.name()),
                                    WellKnown.PASSWORD_KEY))
                            .orElse(List.of()));
        }
        Credentials next = before.without(WellKnown.PASSWORD_KEY);
        if (spec.needsPassword()) {
            List<String> passwords = attempt(() -> defaultPasswords(before)).orElse(List.of());
            present.put(RedisUsers.DEFAULT, passwords);
            next = passwords.isEmpty() ? before : before.with(Map.of(WellKnown.PASSWORD_KEY, passwords.getFirst()));
        }
        Duration overlap = Optional.ofNullable(spec.auth())
                .map(Auth::overlapSeconds)
                .map(Duration::ofSeconds)
                .orElse(DEFAULT_OVERLAP);
        return next.with(before.passwords().next(present, overlap, now));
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
                .map(this::allowed)
                .orElseThrow(() ->
                        new ProblemException(reason, "The Secret " + name + " of " + namedBy + " does not exist"));
    }

    private Secret allowed(Secret secret) {
        Optional<Problem> refusal =
                names.owns(secret) || names.mayAdopt(secret) ? Optional.empty() : policy.ofUse(secret);
        if (refusal.isPresent()) {
            throw new ProblemException(refusal.get());
        }
        return secret;
    }

    private List<String> defaultPasswords(Credentials before) {
        Auth auth = spec.auth();
        if (auth != null && auth.secretName() != null) {
            return passwordsIn(
                    require(auth.secretName(), "PasswordMissing", "spec.auth.secretName"),
                    requireNonNullElse(auth.secretKey(), WellKnown.PASSWORD_KEY));
        }
        Optional<Secret> secret = objects.find(Secret.class, names.generatedSecret())
                .filter(found -> names.owns(found)
                        || names.mayAdopt(found)
                        || !found.getMetadata().getLabels().containsKey(Names.UID_LABEL));
        if (secret.isPresent()) {
            List<String> passwords = passwordsIn(allowed(secret.get()), WellKnown.PASSWORD_KEY);
            if (names.mayAdopt(secret.get())
                    && !(secret.get().hasOwnerReferenceFor(names.resourceUid()) && names.owns(secret.get()))) {
                objects.apply(Credentials.generatedSecret(names, passwords.getFirst()));
            }
            return passwords;
        }
        String password = before.get(WellKnown.PASSWORD_KEY).orElseGet(Credentials::generate);
        objects.apply(Credentials.generatedSecret(names, password));
        return List.of(password);
    }

    private static List<String> passwordsIn(Secret secret, String key) {
        TenantPolicy.ofPasswordKey(secret, key).ifPresent(refusal -> {
            throw new ProblemException(refusal);
        });
        String password = Credentials.typedIn(secret, key)
                .orElseThrow(() -> new ProblemException(
                        "PasswordMissing",
                        "The Secret " + secret.getMetadata().getName() + " needs text under the key \"" + key + "\""));
        return Stream.concat(Stream.of(password), Credentials.typedIn(secret, "nextPassword").stream())
                .toList();
    }

    private Map<String, String> tlsFiles(Credentials before, Instant now) {
        if (spec.tls() == null) {
            return Map.of();
        }
        String name = spec.tls().secretName();
        Map<String, String> given = Credentials.textsIn(require(name, "CertificateInvalid", "spec.tls.secretName"));
        // Checking a key takes a signature, so each content is checked once.
        String key = "tls-checked";
        String digest = Sha256.of(given.toString() + spec.askedOfClients());
        if (before.get(key).equals(Optional.of(digest))) {
            return Map.of();
        }
        try {
            Certificates certificates = Certificates.parse(given);
            certificates.checkTrusted();
            if (spec.askedOfClients() != Encryption.ClientCertificates.None && !certificates.servesAsClient()) {
                throw new IOException("tls.crt does not allow client authentication, which members need with"
                        + " spec.tls.clientCertificates. Add the usage \"client auth\"");
            }
            return new Credentials(certificates.files())
                    .with(Map.of(key, digest))
                    .with(ClientCertificateCheck.note(before, certificates, now))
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
                                .filter(found -> policy.ofUse(found).isEmpty())
                        : Optional.of(require(name, "PasswordMissing", "spec.importFrom.secretName")));
        String passwordKey = Optional.ofNullable(source).map(Import::secretKey).orElse(WellKnown.PASSWORD_KEY);
        if (source != null && source.secretKey() != null) {
            if (source.cutOver()) {
                return loginIn(
                        secret.filter(found ->
                                TenantPolicy.ofPasswordKey(found, passwordKey).isEmpty()),
                        passwordKey);
            }
            secret.ifPresent(found -> passwordsIn(found, passwordKey));
        }
        return loginIn(secret, passwordKey);
    }

    private static Map<String, String> loginIn(Optional<Secret> secret, String passwordKey) {
        UnaryOperator<String> typed =
                key -> secret.flatMap(found -> Credentials.typedIn(found, key)).orElse("");
        return Map.of(
                PodContract.IMPORT_USER,
                typed.apply("username"),
                PodContract.IMPORT_PASSWORD,
                typed.apply(passwordKey),
                PodContract.IMPORT_AUTHORITY,
                typed.apply(Certificates.AUTHORITY));
    }
}
