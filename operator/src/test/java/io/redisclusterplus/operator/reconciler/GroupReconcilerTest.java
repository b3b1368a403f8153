package io.redisclusterplus.operator.reconciler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.OwnerReferenceBuilder;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Metrics;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Services;
import io.redisclusterplus.operator.status.RedisClusterPlusStatusBuilder;
import io.redisclusterplus.testkit.Eventually;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class GroupReconcilerTest extends ReconcilerTest {
    private static final List<String> SERVICES = List.of("g-master", "g-replicas", "g-read", "g-members");

    @Test
    void aNewGroupGetsItsObjectsAndOwnsThem() {
        assertThat(apply("").reason()).isEqualTo("Starting");

        assertThat(names(Service.class)).hasSameElementsAs(SERVICES);
        Eventually.passes(() ->
                assertThat(names(Secret.class)).containsExactlyInAnyOrder("g-auth", "g-internal", "g-connection"));
        assertThat(names(PodDisruptionBudget.class)).containsExactly("g");
        assertThat(client.apps().statefulSets().withName("g").get().getSpec().getReplicas())
                .isEqualTo(2);
        assertThat(client.services().withName("g-read").get().getMetadata().getOwnerReferences())
                .extracting("uid", "controller")
                .containsExactly(tuple(group().getMetadata().getUid(), true));
    }

    @Test
    void theProxyAndThePolicyComeAndGoWithTheSpecAndNothingElseIsWrittenAgain() {
        apply("proxy: {replicas: 2, consistency: Eventual}, networkPolicy: {}, service: {type: ClusterIP}");
        assertThat(names(Service.class)).contains("g-proxy");
        assertThat(names(Deployment.class)).containsExactly("g-proxy");
        assertThat(names(NetworkPolicy.class)).containsExactly("g");

        apply("service: {type: ClusterIP}");

        assertThat(names(Service.class)).hasSameElementsAs(SERVICES);
        assertThat(names(PodDisruptionBudget.class)).containsExactly("g");
        assertThat(names(Deployment.class)).isEmpty();
        assertThat(names(NetworkPolicy.class)).isEmpty();
        assertThat(api.applied).filteredOn(path -> path.contains("/services/")).doesNotHaveDuplicates();
    }

    @Test
    void somebodyElsesServiceIsLeftAloneAndStopsNoOther() {
        Service theirs = client.resource(new ServiceBuilder()
                        .withNewMetadata()
                        .withName("g-master")
                        .endMetadata()
                        .build())
                .create();

        assertThat(apply("").message()).startsWith("The Service g-master exists and is not this group's");

        assertThat(client.resource(theirs).get()).isEqualTo(theirs);
        assertThat(names(Service.class)).hasSameElementsAs(SERVICES);
    }

    @Test
    void noPodIsMadeWithoutItsPassword() {
        assertThat(apply("auth: {secretName: missing}").reason()).isEqualTo("PasswordMissing");
        assertThat(names(StatefulSet.class)).isEmpty();
    }

    /** A real API server refuses this spec. */
    @Test
    void anExceptionInAPassReachesReady() {
        GroupCondition ready = apply("resources: {limits: {memory: 1GB}}");

        assertThat(ready.reason()).isEqualTo("ReconcileFailed");
        assertThat(ready.message()).contains("Invalid quantity");
    }

    @Test
    void aPausedGroupIsOnlyReportedOn() {
        assertThat(apply("paused: true").reason()).isEqualTo("Paused");
        assertThat(api.applied).allMatch(path -> path.endsWith("/status"));
    }

    @Test
    void eachShardHasItsOwnStatefulSetAndBudget() {
        apply("shards: 2");

        assertThat(names(StatefulSet.class)).containsExactlyInAnyOrder("g-s0", "g-s1");
        assertThat(names(PodDisruptionBudget.class)).containsExactlyInAnyOrder("g-s0", "g-s1");
    }

    /** As a restore brings them back: with their labels, and with no owner unless one is given. */
    private void restoreObjects(OwnerReference... owners) {
        Names earlier = new Names(TestResources.group(""));
        earlier.resource().getMetadata().setUid("earlier");
        Credentials credentials = new Credentials(Map.of("password", "theirs")).withOwnKeys();
        for (HasMetadata object : List.of(
                credentials.internalSecret(earlier),
                Credentials.generatedSecret(earlier, "theirs"),
                Services.READ.of(earlier).orElseThrow())) {
            object.getMetadata().setOwnerReferences(List.of(owners));
            object.getMetadata().setNamespace(null);
            client.resource(object).create();
        }
    }

    @Test
    void objectsThatHaveNoOwnerAreAdoptedWithTheirUidAndPassword() {
        restoreObjects();
        assertThat(apply("").reason()).isEqualTo("Starting");
        assertThat(group().getStatus().adoptedFrom())
                .isEqualTo(new RedisClusterPlusStatus.Origin("earlier", 1_767_225_600));
        Secret auth = client.secrets().withName("g-auth").get();
        assertThat(Credentials.textsIn(auth)).containsEntry("password", "theirs");
        assertThat(List.of(auth, client.services().withName("g-read").get()))
                .allMatch(object -> object.hasOwnerReferenceFor(group()));
        assertThat(client.apps()
                        .statefulSets()
                        .withName("g")
                        .get()
                        .getSpec()
                        .getSelector()
                        .getMatchLabels())
                .containsEntry(Names.UID_LABEL, "earlier");
    }

    @Test
    void aPassThatOutlivesItsResourceDoesNotOwnTheOrphansAgain() {
        apply("");
        Names names = new Names(group());
        Service orphan = new ServiceBuilder().withNewMetadata().endMetadata().build();
        assertThatCode(() -> OwnedObjects.checkMayOwn(client, names, orphan)).doesNotThrowAnyException();

        client.resource(group()).delete();
        assertThatThrownBy(() -> OwnedObjects.checkMayOwn(client, names, orphan))
                .hasMessageContaining("deleted");

        apply("");
        assertThatThrownBy(() -> OwnedObjects.checkMayOwn(client, names, orphan))
                .hasMessageContaining("deleted");
    }

    @Test
    void objectsThatAnotherResourceStillOwnsAreRefused() {
        restoreObjects(new OwnerReferenceBuilder()
                .withUid("earlier")
                .withKind("RedisClusterPlus")
                .withName("g")
                .withApiVersion("v1")
                .build());
        assertThat(apply("").reason()).isEqualTo("NameTaken");
        assertThat(group().getStatus().adoptedFrom()).isNull();
    }

    @Test
    void theGuardsSavedVerdictIsShownAsGaugesUntilTheGroupIsDeleted() {
        apply("");
        RehashStatus verdict = new RehashStatus(true, "DoublingDue", "", null, List.of());
        Supplier<Collection<Gauge>> risk = () -> Metrics.globalRegistry
                .find("rcp_rehash_risk")
                .tag("cluster", "g")
                .gauges();

        Eventually.passes(() -> {
            client.resource(group()).editStatus(group -> {
                group.setStatus(RedisClusterPlusStatusBuilder.builder(group.getStatus())
                        .rehash(verdict)
                        .build());
                return group;
            });
            assertThat(risk.get()).hasSize(1);
        });
        client.resource(group()).delete();

        Eventually.holds("no gauge", () -> risk.get().isEmpty());
    }
}
