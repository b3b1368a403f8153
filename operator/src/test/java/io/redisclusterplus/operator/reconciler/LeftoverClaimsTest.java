package io.redisclusterplus.operator.reconciler;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.operator.objects.Adoption;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.testkit.Eventually;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A group with {@code spec.restore}, beside the claims of an earlier group of its name. */
class LeftoverClaimsTest extends ReconcilerTest {
    private static final String STORAGE = "storage: {size: 1Gi, mode: AOF}";
    private static final String RESTORING = STORAGE + ", restore: {backupName: b}";

    @BeforeEach
    void leaveClaims() {
        for (String name : List.of("data-g-0", "data-g-4")) {
            putClaim(name, Map.of(WellKnown.CLUSTER_LABEL, "g", Names.UID_LABEL, "earlier"));
        }
    }

    private void awaitStatefulSet() {
        Eventually.holds("the StatefulSet", () -> !names(StatefulSet.class).isEmpty());
    }

    @Test
    void itIsRefusedBeforeAnyPodIsMadeUntilTheRestoreIsTakenOut() {
        GroupCondition ready = apply(RESTORING);

        assertThat(ready.reason()).isEqualTo("RestoreRefused");
        assertThat(ready.message()).contains("data-g-0, data-g-4", "delete those claims", "take spec.restore out");
        assertThat(names(StatefulSet.class)).isEmpty();

        apply(STORAGE);
        awaitStatefulSet();
        assertThat(apply(RESTORING).reason()).as("once it has begun").isNotEqualTo("RestoreRefused");
    }

    @Test
    void itGoesOnOnceTheClaimsAreDeleted() {
        apply(RESTORING);
        client.persistentVolumeClaims().delete();
        awaitStatefulSet();
    }

    @Test
    void oneThatAdoptsTheEarlierGroupGoesOn() {
        Names earlier = new Names(TestResources.group(""));
        earlier.resource().getMetadata().setUid("earlier");
        Secret orphan =
                new Credentials(Map.of("password", "theirs")).withOwnKeys().internalSecret(earlier);
        orphan.getMetadata().setOwnerReferences(List.of());
        client.resource(orphan).create();

        apply(RESTORING);
        awaitStatefulSet();
    }

    @Test
    void oneThatVeleroBroughtBackWithItsClaimsGoesOn() {
        RedisClusterPlus restored = TestResources.group(RESTORING);
        restored.getMetadata().setLabels(Map.of(Adoption.VELERO_LABEL, "r"));
        client.resource(restored).create();
        awaitStatefulSet();
    }
}
