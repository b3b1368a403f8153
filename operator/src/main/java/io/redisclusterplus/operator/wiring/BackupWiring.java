package io.redisclusterplus.operator.wiring;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.operator.backup.BackupSettings;
import io.redisclusterplus.operator.kube.OperatorConfig;
import io.redisclusterplus.operator.kube.OperatorLease;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;

/** Hands the Lease and the chart's values to the backup package, which then need not know this one. */
@Singleton
final class BackupWiring {
    @Produces
    @Singleton
    BackupSettings settings(OperatorConfig config, OperatorLease lease, KubernetesClient client) {
        return new BackupSettings(
                lease::leading, config.operatorImage(), config.images(), config.policy(client.getNamespace()));
    }
}
