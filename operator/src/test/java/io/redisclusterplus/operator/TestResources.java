package io.redisclusterplus.operator;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.RedisClusterPlus;

/** Resources as the API server would give them, with the CRD's defaults. */
public final class TestResources {
    private TestResources() {}

    /** The group g. {@code more} is fields of its spec, in YAML's flow style. It has volumes only if they say so. */
    public static RedisClusterPlus group(String more) {
        String storage = more.contains("storage:") ? "" : "storage: {enabled: false}, ";
        return new KubernetesSerialization().unmarshal("""
                apiVersion: redisclusterplus.io/v1alpha1
                kind: RedisClusterPlus
                metadata: {name: g, namespace: test, uid: u, generation: 3, creationTimestamp: "2026-01-01T00:00:00Z"}
                spec: {replicas: 1, minReplicas: 0, rehashGuard: {mode: Disabled},
                  sync: {transport: Auto, tableSize: 256Mi, maxLagSeconds: 10}, %s}
                """.formatted(storage + more), RedisClusterPlus.class);
    }
}
