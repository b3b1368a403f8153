package io.redisclusterplus.operator.policy;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.AppArmorProfile;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PodSecurityContext;
import io.fabric8.kubernetes.api.model.SeccompProfile;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.ServiceAccount;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.PodOverrides;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.objects.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a resource may ask for, whoever wrote it. What depends on its author is for the chart's admission policy.
 *
 * @param strict the chart's {@code security.strict}: no author is trusted, as where one robot applies everybody's files
 * @param protectClusterBus the chart's {@code security.protectClusterBus}
 */
public record TenantPolicy(
        boolean strict, boolean protectClusterBus, String operatorNamespace, String operatorAccount) {
    public static final String REASON = "NotAllowed";

    /** Set to {@code true} by somebody who may change the object, it lets every resource of the namespace use it. */
    public static final String OPT_IN_LABEL = "redisclusterplus.io/allow-use";

    /** Why no pod may be made from the group's {@code podTemplate}. */
    public Optional<Problem> ofPodTemplate(Names names) {
        PodOverrides.Spec pod = Optional.ofNullable(names.resource().getSpec().podTemplate())
                .map(PodOverrides::spec)
                .orElse(null);
        if (pod == null) {
            return Optional.empty();
        }
        if (isOperators(names.namespace(), pod.serviceAccountName())) {
            return refuse("spec.podTemplate.spec.serviceAccountName is the operator's own"
                    + " ServiceAccount, which no group may use");
        }
        return fieldsThatGrantRights(pod).stream()
                .filter(any -> strict)
                .findFirst()
                .flatMap(field -> refuse("spec.podTemplate.spec." + field
                        + " cannot be used, because the operator is installed with security.strict. Remove it"));
    }

    private static List<String> fieldsThatGrantRights(PodOverrides.Spec pod) {
        List<String> fields = new ArrayList<>();
        if (!requireNonNullElse(pod.serviceAccountName(), "").isEmpty()) {
            fields.add("serviceAccountName");
        }
        if (!orNone(pod.containers()).stream().allMatch(TenantPolicy::onlySizesTheSidecar)) {
            fields.add("containers");
        }
        if (!orNone(pod.initContainers()).isEmpty()) {
            fields.add("initContainers");
        }
        if (!orNone(pod.volumes()).isEmpty()) {
            fields.add("volumes");
        }
        if (pod.securityContext() != null && liftsConfinement(pod.securityContext())) {
            fields.add("securityContext with root, no seccomp or AppArmor profile, or an SELinux type");
        }
        return fields;
    }

    private static boolean liftsConfinement(PodSecurityContext context) {
        return Boolean.FALSE.equals(context.getRunAsNonRoot())
                || Long.valueOf(0).equals(context.getRunAsUser())
                || Stream.of(
                                Optional.ofNullable(context.getSeccompProfile()).map(SeccompProfile::getType),
                                Optional.ofNullable(context.getAppArmorProfile())
                                        .map(AppArmorProfile::getType))
                        .anyMatch(Optional.of("Unconfined")::equals)
                || (context.getSeLinuxOptions() != null
                        && context.getSeLinuxOptions().getType() != null);
    }

    private static boolean onlySizesTheSidecar(Container container) {
        return container.equals(new ContainerBuilder()
                .withName(WellKnown.SIDECAR_CONTAINER)
                .withResources(container.getResources())
                .build());
    }

    /** The Secrets of {@code podTemplate} that must pass {@link #ofUse}. */
    public List<String> pullSecretsToCheck(Names names) {
        return Optional.ofNullable(names.resource().getSpec().podTemplate())
                .filter(any -> strict)
                .map(PodOverrides::spec)
                .map(PodOverrides.Spec::imagePullSecrets)
                .orElse(List.of())
                .stream()
                .map(LocalObjectReference::getName)
                .toList();
    }

    /** Why a Secret or a claim that a resource names may not be used. */
    public Optional<Problem> ofUse(HasMetadata object) {
        return strict ? unlessOptedIn(object, "the operator is installed with security.strict") : Optional.empty();
    }

    /**
     * Why a key may not be taken for a password. A Secret that is offered for TLS or backups is not offered for that.
     */
    public static Optional<Problem> ofPasswordKey(Secret secret, String key) {
        boolean operators =
                "rcp-operator".equals(secret.getMetadata().getLabels().get("app.kubernetes.io/managed-by"));
        return key.equals("tls.key") || key.startsWith("AWS_") || (operators && !key.equals(WellKnown.PASSWORD_KEY))
                ? refuse("The key " + key + " of the Secret "
                        + secret.getMetadata().getName() + " is not a Redis password, so secretKey cannot name it")
                : Optional.empty();
    }

    /** Why a backup's Job may not run as that ServiceAccount. */
    public Optional<Problem> ofIdentity(ServiceAccount account) {
        return isOperators(
                        account.getMetadata().getNamespace(),
                        account.getMetadata().getName())
                ? refuse("s3.serviceAccountName is the operator's own ServiceAccount, which no backup may use")
                : unlessOptedIn(account, "a Job would get its rights");
    }

    /** Why a new pod of the group may not have the claim that already bears its name. */
    public Optional<Problem> ofLeftover(PersistentVolumeClaim claim, Names names) {
        Map<String, String> labels = claim.getMetadata().getLabels();
        if (names.owns(claim)) {
            return Optional.empty();
        }
        boolean ofNamesake =
                names.group().equals(labels.get(WellKnown.CLUSTER_LABEL)) && labels.containsKey(Names.UID_LABEL);
        return ofNamesake ? ofUse(claim) : unlessOptedIn(claim, "it was not made by a group called " + names.group());
    }

    /** Why the login of a Secret or a ServiceAccount may not go to that bucket. */
    public Optional<Problem> ofDestination(HasMetadata login, Location.S3 bucket) {
        return AllowedStores.refusal(login, bucket, strict).flatMap(TenantPolicy::refuse);
    }

    private boolean isOperators(String namespace, @Nullable String account) {
        return namespace.equals(operatorNamespace) && operatorAccount.equals(account);
    }

    static boolean isOffered(HasMetadata object) {
        return "true".equals(object.getMetadata().getLabels().get(OPT_IN_LABEL));
    }

    private static Optional<Problem> unlessOptedIn(HasMetadata object, String because) {
        String name = object.getMetadata().getName();
        return isOffered(object)
                ? Optional.empty()
                : refuse("The " + object.getKind() + " " + name + " is not used, because " + because
                        + ". To allow it, run: kubectl label -n "
                        + object.getMetadata().getNamespace() + " " + object.getSingular() + " " + name + " "
                        + OPT_IN_LABEL + "=true");
    }

    private static Optional<Problem> refuse(String why) {
        return Optional.of(new Problem(REASON, why));
    }

    private static <T> List<T> orNone(@Nullable List<T> list) {
        return requireNonNullElse(list, List.of());
    }
}
