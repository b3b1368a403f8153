package io.redisclusterplus.operator.reconciler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.OwnerReferenceBuilder;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyBuilder;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.Replaceable;
import io.javaoperatorsdk.operator.Operator;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.operator.backup.BackupSettings;
import io.redisclusterplus.operator.backup.Restores;
import io.redisclusterplus.operator.kube.OperatorConfig;
import io.redisclusterplus.operator.kube.OperatorLease;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Services;
import io.redisclusterplus.operator.policy.TenantPolicy;
import io.redisclusterplus.operator.rehash.GuardLoops;
import io.redisclusterplus.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real reconciler, run by the SDK. No pod ever starts. */
class GroupReconcilerTest {
    private static final List<String> SERVICES = List.of("g-master", "g-replicas", "g-read", "g-members");

    private final ApiServerFake api = new ApiServerFake();
    private final KubernetesClient client = api.client();
    private final Operator operator = new Operator(settings -> settings.withKubernetesClient(api.client()));

    private record Chart(
            String redisImage,
            String sidecarImage,
            String proxyImage,
            String operatorImage,
            String pullPolicy,
            boolean strict)
            implements OperatorConfig {
        @Override
        public Optional<List<String>> pullSecrets() {
            return Optional.empty();
        }

        @Override
        public Optional<String> lease() {
            return Optional.empty();
        }

        @Override
        public String serviceAccount() {
            return "operator";
        }

        @Override
        public boolean protectClusterBus() {
            return true;
        }

        @Override
        public String podName() {
            return "operator";
        }
    }

    @BeforeEach
    void start(TestInfo test) {
        Chart chart = new Chart(
                "redis:7.4",
                "sync",
                "proxy",
                "operator",
                "Never",
                test.getTags().contains("strict"));
        OperatorLease lease = new OperatorLease(client, chart);
        lease.start(null);
        operator.register(new GroupReconciler(
                new GuardLoops(client),
                chart,
                lease,
                new Restores(
                        client, new BackupSettings(lease::leading, "operator", chart.images(), chart.policy("test")))));
        operator.start();
    }

    @AfterEach
    void stop() {
        client.resources(RedisClusterPlus.class).delete();
        operator.stop();
        client.close();
        api.close();
    }

    private RedisClusterPlus group() {
        return client.resources(RedisClusterPlus.class).withName("g").get();
    }

    /** Returns the condition Ready, once a pass has seen this spec. */
    private GroupCondition apply(String spec) {
        RedisClusterPlus wanted = TestResources.group(spec);
        if (group() == null) {
            client.resource(wanted).create();
        } else {
            client.resources(RedisClusterPlus.class).withName("g").edit(present -> {
                present.setSpec(wanted.getSpec());
                return present;
            });
        }
        Eventually.holds(
                "a pass",
                () -> group().getStatus() != null
                        && !group().getStatus().conditions().isEmpty()
                        && group().getMetadata()
                                .getGeneration()
                                .equals(group().getStatus().observedGeneration()));
        return group().getStatus().condition("Ready").orElseThrow();
    }

    private List<String> names(Class<? extends HasMetadata> type) {
        return client.resources(type).list().getItems().stream()
                .map(object -> object.getMetadata().getName())
                .toList();
    }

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

    private void awaitReason(String reason) {
        Eventually.passes(() -> assertThat(
                        group().getStatus().condition("Ready").orElseThrow().reason())
                .isEqualTo(reason));
    }

    private void putSecret(String name, Map<String, String> labels) {
        client.resource(new SecretBuilder()
                        .withNewMetadata()
                        .withName(name)
                        .withLabels(labels)
                        .endMetadata()
                        .addToData("password", "dGhlaXJz")
                        .build())
                .createOr(Replaceable::update);
    }

    private void putClaim(String name, Map<String, String> labels) {
        client.resource(new PersistentVolumeClaimBuilder()
                        .withNewMetadata()
                        .withName(name)
                        .withLabels(labels)
                        .endMetadata()
                        .withNewSpec()
                        .withNewResources()
                        .addToRequests("storage", new Quantity("1Gi"))
                        .endResources()
                        .endSpec()
                        .build())
                .createOr(Replaceable::update);
    }

    @Test
    void noPodGetsTheOperatorsAccount() {
        assertThat(apply(
                                "proxy: {replicas: 1, consistency: Strong}, podTemplate: {spec: {serviceAccountName: operator}}")
                        .reason())
                .isEqualTo("NotAllowed");

        assertThat(names(StatefulSet.class)).isEmpty();
        assertThat(names(Deployment.class)).isEmpty();
    }

    @Tag("strict")
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "db|auth: {secretName: db}",
                "db|importFrom: {host: h, port: 1, secretName: db}",
                "db|podTemplate: {spec: {imagePullSecrets: [{name: db}]}}",
                "db|auth: {users: [{name: u, secretName: db, rules: +get}]}",
                "g-auth|paused: false"
            })
    void inStrictModeASecretIsUsedOnlyOnceItHasTheLabel(String secret, String spec) {
        putSecret(secret, Map.of());

        assertThat(apply(spec).message()).contains("secret " + secret + " redisclusterplus.io/allow-use=true");
        assertThat(client.secrets().list().getItems())
                .filteredOn(found -> found.getData().containsValue("dGhlaXJz"))
                .hasSize(1);

        putSecret(secret, Map.of(TenantPolicy.OPT_IN_LABEL, "true"));
        awaitReason("Starting");
    }

    @Test
    void aClaimThatNoGroupOfThisNameMadeIsTakenOnlyOnceItHasTheLabel() {
        putClaim("data-g-0", Map.of(WellKnown.CLUSTER_LABEL, "g", Names.UID_LABEL, "earlier"));
        putClaim("data-g-1", Map.of("app", "postgres"));
        apply("storage: {size: 1Gi, mode: RDB}");

        awaitReason("NotAllowed");
        assertThat(group().getStatus().condition("Ready").orElseThrow().message())
                .contains("data-g-1");
        assertThat(names(StatefulSet.class)).isEmpty();

        putClaim("data-g-1", Map.of(TenantPolicy.OPT_IN_LABEL, "true"));
        Eventually.passes(() -> assertThat(names(StatefulSet.class)).containsExactly("g"));
    }

    @Test
    void aShardedGroupsBusIsClosedUntilAnotherPolicySelectsItsPods() {
        apply("shards: 2");
        Eventually.passes(() -> assertThat(names(NetworkPolicy.class)).containsExactly("g-cluster-bus"));

        client.resource(new NetworkPolicyBuilder()
                        .withNewMetadata()
                        .withName("deny")
                        .endMetadata()
                        .withNewSpec()
                        .withNewPodSelector()
                        .endPodSelector()
                        .withPolicyTypes("Ingress")
                        .endSpec()
                        .build())
                .create();

        Eventually.passes(() -> assertThat(names(NetworkPolicy.class)).containsExactly("deny"));
    }

    @Test
    void aSecretThatHasTheNameOfTheConnectionSecretIsLeftAloneAndStopsNothing() {
        putSecret("g-connection", Map.of());

        assertThat(apply("").reason()).isEqualTo("Starting");

        Eventually.passes(() -> assertThat(group().getStatus()
                        .condition("ConfigApplied")
                        .orElseThrow()
                        .message())
                .contains("g-connection"));
        assertThat(client.secrets().withName("g-connection").get().getData()).containsOnlyKeys("password");
    }
}
