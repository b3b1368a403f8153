package io.redisclusterplus.operator.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.Resources;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.PodTemplates;
import io.redisclusterplus.operator.policy.TenantPolicy;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JobTemplateTest {
    private static final Images IMAGES = new Images("redis", "sync", "proxy", "Never", List.of());

    private static PodTemplateSpec job(String groupSpec, Resources resources) {
        return job(groupSpec, resources, false);
    }

    private static PodTemplateSpec job(String groupSpec, Resources resources, boolean strict) {
        Names names = new Names(TestResources.group(groupSpec));
        JobTemplate template = new JobTemplate(
                new BackupSettings(
                        () -> true, "operator", IMAGES, new TenantPolicy(strict, true, "rcp-system", "operator")),
                "save",
                new Location(null, new Location.Volume("v"), null),
                resources);
        template.inheriting(PodTemplates.of(names, IMAGES));
        return template.build("j", names.resource()).getSpec().getTemplate();
    }

    @Test
    void aJobRunsWhereAndAsItsGroupDoesAndJoinsNoService() {
        PodTemplateSpec job = job("""
                podTemplate: {metadata: {labels: {team: a}}, spec: {nodeSelector: {pool: redis},
                  priorityClassName: high, securityContext: {}, tolerations: [{key: k}],
                  affinity: {nodeAffinity: {}, podAntiAffinity: {}}}}""", null);

        assertThat(job.getMetadata().getLabels())
                .containsEntry("team", "a")
                .containsEntry("app.kubernetes.io/name", "rcp-backup")
                .doesNotContainKey(WellKnown.CLUSTER_LABEL);
        assertThat(job.getSpec())
                .extracting(
                        "nodeSelector",
                        "priorityClassName",
                        "securityContext.runAsUser",
                        "securityContext.fsGroup",
                        "securityContext.runAsNonRoot",
                        "affinity.podAntiAffinity")
                .containsExactly(Map.of("pool", "redis"), "high", null, null, true, null);
        assertThat(job.getSpec().getAffinity().getNodeAffinity()).isNotNull();
        assertThat(job.getSpec().getTolerations()).hasSize(1);
    }

    private static Map<String, Quantity> limits(String groupSpec, Resources resources) {
        return job(groupSpec, resources)
                .getSpec()
                .getContainers()
                .getFirst()
                .getResources()
                .getLimits();
    }

    @Test
    void itHasACpuLimitIfItsGroupHasOneOrItIsGivenOne() {
        assertThat(limits("", null)).containsOnlyKeys("memory");
        assertThat(limits("resources: {limits: {cpu: 0.5}}", null)).containsOnlyKeys("memory", "cpu");
        assertThat(limits(
                        "", new Resources(null, new Resources.Amounts(new Quantity("50m"), new Quantity("1Gi"), null))))
                .containsEntry("cpu", new Quantity("50m"))
                .containsEntry("memory", new Quantity("1Gi"));
    }

    @Test
    void inStrictModeAGroupCannotChangeWhereAStoresNameLeads() {
        String spec = "podTemplate: {spec: {hostAliases: [{ip: 127.0.0.1, hostnames: [store]}], dnsPolicy: None}}";

        assertThat(job(spec, null, false).getSpec().getHostAliases()).hasSize(1);
        assertThat(job(spec, null, true).getSpec())
                .extracting("hostAliases", "dnsPolicy")
                .containsExactly(List.of(), null);
    }

    @Test
    void aJobWithOtherIdsCanStillWriteToAVolumeOfGroup999() {
        assertThat(job("podTemplate: {spec: {securityContext: {runAsUser: 1001, fsGroup: 1001}}}", null)
                        .getSpec()
                        .getSecurityContext()
                        .getSupplementalGroups())
                .containsExactly(999L);
    }
}
