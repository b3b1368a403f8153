package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.AffinityBuilder;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.LabelSelectorBuilder;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.PodSecurityContextBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodSpecBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraintBuilder;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.Resources;
import io.redisclusterplus.api.Sync;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.tls.Certificates;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Sha256;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The pod of a member. Any change in it makes running pods outdated, so it holds only what cannot change live. */
public final class PodTemplates {
    /** The user of the official Redis and Valkey images. */
    private static final long USER = 999;

    private static final KubernetesSerialization SERIALIZATION = new KubernetesSerialization();

    private PodTemplates() {}

    /**
     * The failover timeout reaches running members live, and their probes when they are next made. So it is no part of
     * the fingerprint, and changing it replaces no pod. Nor is {@code spec.resources}, since pods are resized in place.
     */
    public static PodTemplateSpec of(Names names, Images images) {
        String fingerprint = Sha256.of(SERIALIZATION.asJson(of(
                        names,
                        images,
                        FailoverTimeout.DEFAULT,
                        fixedForLife(names.resource().getSpec().resources()))))
                .substring(0, 16);
        PodTemplateSpec template = of(
                names,
                images,
                new FailoverTimeout(names.resource().getSpec().failoverTimeoutSeconds()),
                names.resource().getSpec().resources());
        template.getMetadata()
                .getAnnotations()
                .put(Names.RESOURCES_ANNOTATION, RedisResources.wanted(names).text());
        template.getMetadata().getAnnotations().put(Names.TEMPLATE_ANNOTATION, fingerprint);
        return template;
    }

    /** What of them Kubernetes cannot resize. */
    private static @Nullable Resources fixedForLife(@Nullable Resources all) {
        return all == null ? null : new Resources(diskOf(all.requests()), diskOf(all.limits()));
    }

    private static Resources.Amounts diskOf(Resources.@Nullable Amounts given) {
        return new Resources.Amounts(null, null, given == null ? null : given.ephemeralStorage());
    }

    private static PodTemplateSpec of(
            Names names, Images images, FailoverTimeout timeout, @Nullable Resources resources) {
        Map<String, String> labels = names.labels();
        labels.put(Names.ROLE_LABEL, Names.REPLICA);
        labels.put(Names.PEER_LABEL, names.uid());
        Map<String, String> annotations = new TreeMap<>();
        annotations.put("kubectl.kubernetes.io/default-container", WellKnown.REDIS_CONTAINER);
        annotations.put(
                "redisclusterplus.io/metrics-scheme", names.resource().getSpec().tls() == null ? "http" : "https");
        Sync.Rdma rdma = names.resource().getSpec().sync().rdma();
        if (rdma != null && rdma.network() != null) {
            annotations.put("k8s.v1.cni.cncf.io/networks", rdma.network());
        }
        return evictable(PodTemplateOverlay.onMember(
                new PodTemplateSpecBuilder()
                        .withNewMetadata()
                        .withLabels(labels)
                        .withAnnotations(annotations)
                        .endMetadata()
                        .withSpec(spec(names, images, timeout, resources))
                        .build(),
                names));
    }

    /** The cluster autoscaler would keep a node for ever for a pod's emptyDir. The disruption budget still holds. */
    private static PodTemplateSpec evictable(PodTemplateSpec pod) {
        pod.getMetadata().getAnnotations().putIfAbsent("cluster-autoscaler.kubernetes.io/safe-to-evict", "true");
        return pod;
    }

    /** Tells the template that a pod, or a pod template, was made from. */
    public static String fingerprint(ObjectMeta metadata) {
        return metadata.getAnnotations().getOrDefault(Names.TEMPLATE_ANNOTATION, "");
    }

    private static PodSpec spec(Names names, Images images, FailoverTimeout timeout, @Nullable Resources resources) {
        RedisClusterPlusSpec spec = names.resource().getSpec();
        List<String> config = new ArrayList<>(List.of(Credentials.CONFIG_KEY));
        if (spec.tls() != null) {
            config.addAll(Certificates.FILES);
        }
        PodSpecBuilder pod = restricted(images, names.selector())
                .withTerminationGracePeriodSeconds(
                        PodContract.TIME_TO_HAND_OVER.plusSeconds(30).toSeconds())
                .withContainers(Containers.redis(names, images, resources), Containers.sidecar(names, images, timeout))
                .withVolumes(
                        secret(names, Containers.CONFIG_VOLUME, config),
                        secret(names, Containers.TOKEN_VOLUME, Credentials.SIDECAR_KEYS),
                        emptyDir(Containers.STATE_VOLUME),
                        emptyDir(Containers.MEMORY_VOLUME)
                                .edit()
                                .withNewEmptyDir()
                                .withMedium("Memory")
                                .endEmptyDir()
                                .build());
        if (Containers.gated(names)) {
            pod.addToVolumes(emptyDir(Containers.GATE_VOLUME));
        }
        return (spec.volumes().isEmpty() ? pod.addToVolumes(emptyDir(Containers.DATA_VOLUME)) : pod).build();
    }

    /** A pod that meets the restricted Pod Security level, and keeps away from those that {@code selector} selects. */
    static PodSpecBuilder restricted(Images images, Map<String, String> selector) {
        LabelSelector peers =
                new LabelSelectorBuilder().withMatchLabels(selector).build();
        return new PodSpecBuilder()
                .withAutomountServiceAccountToken(false)
                .withEnableServiceLinks(false)
                .withImagePullSecrets(images.pullSecrets().stream()
                        .map(LocalObjectReference::new)
                        .toList())
                .withSecurityContext(new PodSecurityContextBuilder()
                        .withRunAsNonRoot(true)
                        .withRunAsUser(USER)
                        .withRunAsGroup(USER)
                        .withFsGroup(USER)
                        .withNewSeccompProfile()
                        .withType("RuntimeDefault")
                        .endSeccompProfile()
                        .build())
                .withTopologySpreadConstraints(new TopologySpreadConstraintBuilder()
                        .withTopologyKey("kubernetes.io/hostname")
                        .withMaxSkew(1)
                        .withWhenUnsatisfiable("ScheduleAnyway")
                        .withLabelSelector(peers)
                        .build())
                .withAffinity(apartByZone(peers));
    }

    /** Not a second spread constraint: the scheduler would then ignore both on nodes that have no zone. */
    private static Affinity apartByZone(LabelSelector peers) {
        return new AffinityBuilder()
                .withNewPodAntiAffinity()
                .addNewPreferredDuringSchedulingIgnoredDuringExecution()
                .withWeight(50)
                .withNewPodAffinityTerm()
                .withTopologyKey("topology.kubernetes.io/zone")
                .withLabelSelector(peers)
                .endPodAffinityTerm()
                .endPreferredDuringSchedulingIgnoredDuringExecution()
                .endPodAntiAffinity()
                .build();
    }

    static Volume secret(Names names, String volume, List<String> keys) {
        return new VolumeBuilder()
                .withName(volume)
                .withNewSecret()
                .withSecretName(names.internalSecret())
                .withDefaultMode(0440)
                .withItems(
                        keys.stream().map(key -> new KeyToPath(key, null, key)).toList())
                .endSecret()
                .build();
    }

    static Volume emptyDir(String volume) {
        return new VolumeBuilder()
                .withName(volume)
                .withNewEmptyDir()
                .endEmptyDir()
                .build();
    }
}
