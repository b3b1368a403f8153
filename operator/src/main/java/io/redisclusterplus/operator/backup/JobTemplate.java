package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.PodSecurityContext;
import io.fabric8.kubernetes.api.model.PodSecurityContextBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodSpecBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.ResourceRequirementsBuilder;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.fabric8.kubernetes.api.model.VolumeProjection;
import io.fabric8.kubernetes.api.model.VolumeProjectionBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.PodFailurePolicyRuleBuilder;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.Resources;
import io.redisclusterplus.operator.objects.ContainerParts;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisResources;
import io.redisclusterplus.tls.Certificates;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Job that runs {@code rcp-backup}. No shell reads its arguments, and each value is joined to its option, so none can
 * be taken for another. Secrets are files, and only the keys that it needs are mounted.
 */
final class JobTemplate {
    /** The exit status for a failure that another attempt would not mend. */
    static final int REFUSED = 3;

    static final String CONTAINER = "backup";

    private static final String PROGRAM = "/usr/local/lib/rcp-operator/backup/rcp-backup";
    private static final long USER = 999;
    private static final Duration TIME_LIMIT = Duration.ofHours(6);
    private static final Duration KEPT_FOR = Duration.ofHours(1);

    private final BackupSettings settings;
    private final @Nullable Resources resources;
    private final List<String> arguments = new ArrayList<>();
    private final List<VolumeMount> mounts = new ArrayList<>();
    private final Map<String, String> podLabels = new TreeMap<>(Map.of("app.kubernetes.io/name", "rcp-backup"));
    private final PodSpecBuilder pod = new PodSpecBuilder();
    private PodSecurityContext securityContext;
    private boolean limitCpu;

    JobTemplate(BackupSettings settings, String command, Location location, @Nullable Resources resources) {
        this.resources = resources;
        this.settings = settings;
        arguments.add(command);
        option("result", "/dev/termination-log");
        option("path", requireNonNullElse(location.path(), ""));
        Location.S3 s3 = location.s3();
        if (s3 != null) {
            option("bucket", s3.bucket())
                    .option("endpoint", s3.endpoint())
                    .option("region", s3.region())
                    .option("path-style", s3.pathStyle());
            logIn(s3);
        } else {
            boolean readOnly = command.equals("restore");
            mount(
                    "volume",
                    readOnly,
                    new VolumeBuilder()
                            .withNewPersistentVolumeClaim(
                                    requireNonNull(location.volume()).claimName(), readOnly));
        }
        // Until it inherits a group's. Only a volume's files have an owner, so the cluster may choose otherwise.
        Long user = s3 == null ? USER : null;
        securityContext = new PodSecurityContextBuilder()
                .withRunAsNonRoot(true)
                .withRunAsUser(user)
                .withRunAsGroup(user)
                .withFsGroup(user)
                .withNewSeccompProfile(null, "RuntimeDefault")
                .build();
        pod.withImagePullSecrets(settings.images().pullSecrets().stream()
                .map(LocalObjectReference::new)
                .toList());
    }

    private void logIn(Location.S3 s3) {
        List<String> keys =
                List.of("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN", Certificates.AUTHORITY);
        if (s3.serviceAccountName() != null) {
            pod.withServiceAccountName(s3.serviceAccountName());
            option("workload-identity", true);
            keys = List.of(Certificates.AUTHORITY);
        }
        if (s3.secretName() != null) {
            mountSecret("s3-secret", s3.secretName(), true, keys);
        }
    }

    /** A null value leaves the option out. */
    JobTemplate option(String name, @Nullable Object value) {
        if (value != null) {
            arguments.add("--" + name + "=" + value);
        }
        return this;
    }

    /** Lets it through to the group's members, with those keys of their Secret. */
    JobTemplate reaching(Names group, List<String> keys) {
        podLabels.put(Names.PEER_LABEL, group.uid());
        mountSecret("group-secret", group.internalSecret(), false, keys);
        return option("group-uid", group.uid())
                .option("tls", group.resource().getSpec().tls() != null);
    }

    /** Gives it a client certificate, beside the group's authorities. */
    void showing(String secret, Names group) {
        mount(
                "client-certificate",
                true,
                new VolumeBuilder()
                        .withNewProjected()
                        .withSources(
                                projection(secret, Certificates.CERTIFICATE, Certificates.KEY),
                                projection(group.internalSecret(), Certificates.AUTHORITY))
                        .endProjected());
    }

    private static VolumeProjection projection(String secret, String... keys) {
        return new VolumeProjectionBuilder()
                .withNewSecret()
                .withName(secret)
                .withItems(Stream.of(keys)
                        .map(key -> new KeyToPath(key, null, key))
                        .toList())
                .endSecret()
                .build();
    }

    /**
     * Lets it run where and as the group's pods do. It gets none of the labels that the group's Services select by,
     * and no rule about other pods, since one that keeps members apart could leave it no node.
     */
    void inheriting(PodTemplateSpec template) {
        PodSpec member = template.getSpec();
        template.getMetadata().getLabels().forEach((key, value) -> {
            if (!key.startsWith("redisclusterplus.io/")) {
                podLabels.putIfAbsent(key, value);
            }
        });
        pod.withTolerations(member.getTolerations())
                .withNodeSelector(member.getNodeSelector())
                .withPriorityClassName(member.getPriorityClassName());
        // With these, a tenant could send a login's listed endpoint to an address of their own.
        if (!settings.policy().strict()) {
            pod.withDnsPolicy(member.getDnsPolicy())
                    .withDnsConfig(member.getDnsConfig())
                    .withHostAliases(member.getHostAliases());
        }
        Optional.ofNullable(member.getAffinity())
                .map(Affinity::getNodeAffinity)
                .ifPresent(nodes -> pod.withAffinity(new Affinity(nodes, null, null)));
        if (!member.getImagePullSecrets().isEmpty()) {
            pod.withImagePullSecrets(member.getImagePullSecrets());
        }
        PodSecurityContextBuilder inherited = member.getSecurityContext().edit();
        if (securityContext.getFsGroup() != null
                && !securityContext.getFsGroup().equals(inherited.getFsGroup())) {
            // NFS and the like ignore fsGroup, and their owners were told to let this group write.
            inherited.addToSupplementalGroups(USER);
        }
        securityContext = inherited.build();
        // A quota on CPU limits refuses a pod that has none.
        limitCpu = RedisResources.in(member).given().getLimits().containsKey("cpu");
    }

    /** With {@code optional}, a key that is missing is for the program to name; the pod would just not start. */
    private void mountSecret(String option, String secret, boolean optional, List<String> keys) {
        mount(
                option,
                true,
                new VolumeBuilder()
                        .withNewSecret()
                        .withSecretName(secret)
                        .withOptional(optional)
                        .withDefaultMode(0444)
                        .withItems(keys.stream()
                                .map(key -> new KeyToPath(key, null, key))
                                .toList())
                        .endSecret());
    }

    private void mount(String option, boolean readOnly, VolumeBuilder volume) {
        pod.addToVolumes(volume.withName(option).build());
        mounts.add(new VolumeMountBuilder()
                .withName(option)
                .withMountPath("/" + option)
                .withReadOnly(readOnly)
                .build());
        option(option, "/" + option);
    }

    Job build(String name, HasMetadata owner) {
        ObjectMeta metadata = new ObjectMetaBuilder()
                .withName(name)
                .withNamespace(owner.getMetadata().getNamespace())
                .withLabels(Map.of(Jobs.OWNER_LABEL, owner.getMetadata().getUid()))
                .withOwnerReferences(Names.asOwner(owner))
                .build();
        return new JobBuilder()
                .withMetadata(metadata)
                .withNewSpec()
                .withBackoffLimit(2)
                .withActiveDeadlineSeconds(TIME_LIMIT.toSeconds())
                .withTtlSecondsAfterFinished((int) KEPT_FOR.toSeconds())
                .withNewPodFailurePolicy()
                .withRules(new PodFailurePolicyRuleBuilder()
                        .withAction("FailJob")
                        .withNewOnExitCodes()
                        .withContainerName(CONTAINER)
                        .withOperator("In")
                        .withValues(REFUSED)
                        .endOnExitCodes()
                        .build())
                .endPodFailurePolicy()
                .withNewTemplate()
                .withMetadata(new ObjectMetaBuilder().withLabels(podLabels).build())
                .withSpec(podSpec())
                .endTemplate()
                .endSpec()
                .build();
    }

    private PodSpec podSpec() {
        return pod.withRestartPolicy("Never")
                .withAutomountServiceAccountToken(false)
                .withEnableServiceLinks(false)
                .withContainers(container())
                .withSecurityContext(securityContext
                        .edit()
                        .withFsGroupChangePolicy("OnRootMismatch")
                        .build())
                .build();
    }

    /** What is given wins. A default is left out where it would contradict that. */
    private ResourceRequirements requirements() {
        Map<String, Quantity> requests = ContainerParts.amounts(resources == null ? null : resources.requests());
        Map<String, Quantity> limits = ContainerParts.amounts(resources == null ? null : resources.limits());
        if (!requests.containsKey("memory") && !limits.containsKey("memory")) {
            requests.put("memory", new Quantity("192Mi"));
            limits.put("memory", new Quantity("256Mi"));
        }
        if (!requests.containsKey("cpu") && !limits.containsKey("cpu")) {
            requests.put("cpu", new Quantity("100m"));
            if (limitCpu) {
                limits.put("cpu", new Quantity("1"));
            }
        }
        return new ResourceRequirementsBuilder()
                .withRequests(requests)
                .withLimits(limits)
                .build();
    }

    private Container container() {
        return ContainerParts.restricted(CONTAINER, settings.image(), settings.images())
                // Its termination message is its result, for which no log may stand in.
                .withTerminationMessagePolicy(null)
                .withCommand(PROGRAM)
                .withArgs(arguments)
                .withVolumeMounts(mounts)
                .withResources(requirements())
                .build();
    }
}
