package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.ServiceAccount;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.api.Encryption;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.kube.ObjectApi;
import io.redisclusterplus.operator.policy.TenantPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Whether a Job may use the Secret, the ServiceAccount or the claim that a location names. */
record StoreAccess(KubernetesClient client, String namespace, TenantPolicy policy) {

    /**
     * Whether a Job may start.
     *
     * @param version changes whenever a Job that failed might now succeed
     */
    record Finding(Optional<Problem> obstacle, String version) {}

    Finding check(Location location) {
        Location.S3 s3 = location.s3();
        if (s3 == null) {
            return new Finding(
                    policy.strict() ? ofClaim(requireNonNull(location.volume()).claimName()) : Optional.empty(), "");
        }
        List<Finding> parts = new ArrayList<>();
        if (s3.secretName() != null) {
            parts.add(judge(
                    Secret.class,
                    s3.secretName(),
                    "s3.secretName",
                    secret -> policy.ofUse(secret).or(() -> policy.ofDestination(secret, s3))));
        }
        if (s3.serviceAccountName() != null) {
            parts.add(judge(
                    ServiceAccount.class,
                    s3.serviceAccountName(),
                    "s3.serviceAccountName",
                    account -> policy.ofIdentity(account).or(() -> policy.ofDestination(account, s3))));
        }
        return new Finding(
                parts.stream().flatMap(part -> part.obstacle().stream()).findFirst(),
                parts.stream().map(Finding::version).collect(Collectors.joining()));
    }

    /** Why a backup cannot show that group the certificate which it requires. */
    Optional<Problem> ofClientCertificate(RedisClusterPlusSpec group) {
        if (group.askedOfClients() != Encryption.ClientCertificates.Required) {
            return Optional.empty();
        }
        String name = requireNonNull(group.tls()).backupSecretName();
        return name == null
                ? Optional.of(new Problem(
                        "SecretMissing",
                        "The group requires client certificates, so a backup needs its spec.tls.backupSecretName"))
                : judge(Secret.class, name, "spec.tls.backupSecretName", policy::ofUse)
                        .obstacle();
    }

    private <T extends HasMetadata> Finding judge(
            Class<T> type, String name, String field, Function<T, Optional<Problem>> rule) {
        T found = client.resources(type).inNamespace(namespace).withName(name).get();
        return found == null
                ? new Finding(Optional.of(missing(type.getSimpleName(), name, field)), "")
                : new Finding(rule.apply(found), found.getMetadata().getResourceVersion());
    }

    private Optional<Problem> ofClaim(String name) {
        return ObjectApi.claim(client, namespace, name)
                .map(policy::ofUse)
                .orElseGet(() -> Optional.of(missing("PersistentVolumeClaim", name, "volume.claimName")));
    }

    private static Problem missing(String kind, String name, String field) {
        return new Problem(kind + "Missing", "The " + kind + " " + name + " of " + field + " does not exist");
    }
}
