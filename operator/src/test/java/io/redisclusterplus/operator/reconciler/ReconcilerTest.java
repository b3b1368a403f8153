package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.Replaceable;
import io.javaoperatorsdk.operator.Operator;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.operator.backup.BackupSettings;
import io.redisclusterplus.operator.backup.Restores;
import io.redisclusterplus.operator.kube.OperatorConfig;
import io.redisclusterplus.operator.kube.OperatorLease;
import io.redisclusterplus.operator.rehash.GuardLoops;
import io.redisclusterplus.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;

/** The real reconciler, run by the SDK. No pod ever starts. */
abstract class ReconcilerTest {
    final ApiServerFake api = new ApiServerFake();
    final KubernetesClient client = api.client();
    private Operator operator;
    private Chart chart;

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
        public Optional<List<String>> watchNamespaces() {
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
        chart = new Chart(
                "redis:7.4",
                "sync",
                "proxy",
                "operator",
                "Never",
                test.getTags().contains("strict"));
        startOperator();
    }

    void whileStopped(Runnable change) {
        operator.stop();
        change.run();
        startOperator();
    }

    private void startOperator() {
        operator = new Operator(settings -> settings.withKubernetesClient(api.client()));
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

    RedisClusterPlus group() {
        return client.resources(RedisClusterPlus.class).withName("g").get();
    }

    /** Returns the condition Ready, once a pass has seen this spec. */
    GroupCondition apply(String spec) {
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

    void putClaim(String name, Map<String, String> labels) {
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

    List<String> names(Class<? extends HasMetadata> type) {
        return client.resources(type).list().getItems().stream()
                .map(object -> object.getMetadata().getName())
                .toList();
    }
}
