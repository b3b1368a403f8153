package io.redisclusterplus.operator.reconciler;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.objects.MemberClaim;
import io.redisclusterplus.operator.objects.Workloads;
import io.redisclusterplus.testkit.Eventually;
import java.util.List;
import org.junit.jupiter.api.Test;

class VolumesTest extends ReconcilerTest {
    private static final String UNSAID = "storage: null";

    private StatefulSet workload() {
        return client.apps().statefulSets().withName("g").get();
    }

    private List<String> claimSizes() {
        return workload().getSpec().getVolumeClaimTemplates().stream()
                .map(claim -> claim.getSpec()
                        .getResources()
                        .getRequests()
                        .get("storage")
                        .toString())
                .toList();
    }

    private void awaitClaimSizes(String... sizes) {
        Eventually.holds(
                "the StatefulSet", () -> workload() != null && claimSizes().equals(List.of(sizes)));
    }

    /** With the status that it was stored with. */
    private void createAsStored(String file) {
        RedisClusterPlus stored = client.resources(RedisClusterPlus.class)
                .load(getClass().getResourceAsStream(file))
                .item();
        whileStopped(() -> {
            client.resource(stored).create();
            client.resource(stored).updateStatus();
        });
    }

    @Test
    void aSpecThatSaysNothingGetsAnAofOnVolumesThatFollowTheMemoryLimit() {
        apply(UNSAID);
        awaitClaimSizes("3Gi");
        assertThat(workload()
                        .getSpec()
                        .getTemplate()
                        .getSpec()
                        .getContainers()
                        .getFirst()
                        .getArgs())
                .containsSequence("--appendonly", "yes");

        apply(UNSAID + ", resources: {limits: {memory: 2500Mi}}");
        awaitClaimSizes("8Gi");
        assertThat(group().getSpec().storage()).isNull();
    }

    @Test
    void aResourceOfTheFirstReleaseThatHadNoVolumesIsToldSoOnce() {
        createAsStored("/stored/0.1.0-memory.yaml");

        Eventually.holds("the opt-out", () -> group().getStatus().volumesBound() != null);
        assertThat(group().getSpec().volumes()).isEmpty();
        assertThat(group().getStatus().intent().master().name()).isEqualTo("g-1");
        awaitClaimSizes();

        apply(UNSAID);
        awaitClaimSizes("3Gi");
    }

    @Test
    void aResourceOfTheFirstReleaseKeepsItsVolumesAndItsGuard() {
        createAsStored("/stored/0.1.0-volumes.yaml");

        awaitClaimSizes("10Gi");
        assertThat(workload()
                        .getSpec()
                        .getTemplate()
                        .getSpec()
                        .getContainers()
                        .getFirst()
                        .getArgs())
                .contains("--save")
                .doesNotContain("--appendonly");
        assertThat(group().getSpec().rehashGuard().mode().name()).isEqualTo("WARN");
    }

    private Pod podOf(StatefulSet set, int ordinal) {
        return new PodBuilder()
                .withNewMetadataLike(set.getSpec().getTemplate().getMetadata())
                .withName("g-" + ordinal)
                .endMetadata()
                .withSpec(set.getSpec().getTemplate().getSpec())
                .withNewStatus()
                .endStatus()
                .build();
    }

    @Test
    void aGroupWithPodsOfTheFirstReleaseIsLeftAlone() {
        apply("");
        Pod old = podOf(workload(), 0);
        old.getSpec().getContainers().getLast().setImage("example.com/rcp-sync:0.1.0");
        client.resource(old).create();
        Eventually.holds(
                "a pass",
                () -> group().getStatus()
                        .condition("Ready")
                        .orElseThrow()
                        .reason()
                        .equals("UpgradeRequired"));
        StatefulSet before = workload();

        assertThat(apply("image: 'redis:8'").message()).contains("g-0", "Upgrade through 0.2.0");
        assertThat(workload()).isEqualTo(before);
        assertThat(names(Pod.class)).containsExactly("g-0");
    }

    @Test
    void aLeftoverClaimThatWaitsForAnotherClassMakesWayUnlessItHasAVolume() {
        apply(UNSAID);
        awaitClaimSizes("3Gi");
        PersistentVolumeClaim bound = Workloads.claim(workload(), "g-1");
        bound.getSpec().setVolumeName("disk");
        client.resource(bound).create();
        client.resource(Workloads.claim(workload(), "g-0")).create();
        Eventually.holds("the status", () -> group().getStatus().volumesBound());

        apply("storage: {enabled: true, mode: AOF, storageClassName: fast}");

        Eventually.passes(
                () -> assertThat(names(PersistentVolumeClaim.class)).containsExactly(MemberClaim.nameFor("g-1")));
    }
}
