package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodSpecBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.PodFailurePolicyRuleBuilder;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.operator.objects.Names;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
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
    private final List<String> arguments = new ArrayList<>();
    private final List<VolumeMount> mounts = new ArrayList<>();
    private final Map<String, String> podLabels = new TreeMap<>(Map.of("app.kubernetes.io/name", "rcp-backup"));
    private final PodSpecBuilder pod = new PodSpecBuilder();

    JobTemplate(BackupSettings settings, String command, Location location) {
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
            mountSecret(
                    "s3-secret",
                    s3.secretName(),
                    true,
                    List.of("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN", "ca.crt"));
        } else {
            boolean readOnly = command.equals("restore");
            mount(
                    "volume",
                    readOnly,
                    new VolumeBuilder()
                            .withNewPersistentVolumeClaim(
                                    requireNonNull(location.volume()).claimName(), readOnly));
        }
        pod.withImagePullSecrets(settings.images().pullSecrets().stream()
                .map(LocalObjectReference::new)
                .toList());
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

    /** Lets it run wherever the group's pods may. */
    JobTemplate tolerating(PodSpec member) {
        pod.withTolerations(member.getTolerations());
        if (!member.getImagePullSecrets().isEmpty()) {
            pod.withImagePullSecrets(member.getImagePullSecrets());
        }
        return this;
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
                        .withDefaultMode(0440)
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
                .addNewOwnerReference()
                .withApiVersion(owner.getApiVersion())
                .withKind(owner.getKind())
                .withName(owner.getMetadata().getName())
                .withUid(owner.getMetadata().getUid())
                .endOwnerReference()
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
                .withNewSecurityContext()
                .withRunAsNonRoot(true)
                .withRunAsUser(USER)
                .withRunAsGroup(USER)
                .withFsGroup(USER)
                .withFsGroupChangePolicy("OnRootMismatch")
                .withNewSeccompProfile(null, "RuntimeDefault")
                .endSecurityContext()
                .build();
    }

    private Container container() {
        return new ContainerBuilder()
                .withName(CONTAINER)
                .withImage(settings.image())
                .withImagePullPolicy(settings.images().pullPolicy())
                .withCommand(PROGRAM)
                .withArgs(arguments)
                .withVolumeMounts(mounts)
                .withNewResources()
                .withRequests(Map.of("cpu", new Quantity("100m"), "memory", new Quantity("192Mi")))
                .withLimits(Map.of("memory", new Quantity("256Mi")))
                .endResources()
                .withNewSecurityContext()
                .withReadOnlyRootFilesystem(true)
                .withAllowPrivilegeEscalation(false)
                .withNewCapabilities()
                .withDrop("ALL")
                .endCapabilities()
                .endSecurityContext()
                .build();
    }
}
