package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;

/** The ConfigMap that holds a group's or a shard's history of key counts. */
public final class Histories {
    public static final String KEY = "history.json";

    private Histories() {}

    public static String name(Names names) {
        return names.workload() + "-history";
    }

    public static ConfigMap of(Names names, String json) {
        return new ConfigMapBuilder()
                .withMetadata(names.metadata(name(names)))
                .addToData(KEY, json)
                .build();
    }
}
