package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Quantity;
import io.redisclusterplus.cli.cluster.FailureException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How many members there are, and the CPU, memory and volume of each. */
record SizeMapping(HelmRelease release, Values values, Draft draft) {
    private static final int MAX_REPLICAS = 64;
    private static final int MAX_SHARDS = 64;
    private static final String QUANTITY = "(\\d+\\.?\\d*|\\.\\d+)([KMGTPE]i|[mkMGTPE])?";
    private static final Pattern REDIS_AMOUNT = Pattern.compile("(?i)([1-9]\\d{0,14})([kmg]?)b?");

    /** The memory limit of each {@code resourcesPreset} but the default, which is too small to be a choice. */
    private static final Map<String, String> PRESET_MEMORY = Map.of(
            "micro", "384Mi", "small", "768Mi", "medium", "1536Mi", "large", "3Gi", "xlarge", "6Gi", "2xlarge", "12Gi");

    void members() {
        String[] count = {release.replicaKey() + ".replicaCount", "cluster.slaveCount"};
        int usual = release.hasOldKeys() ? 2 : 3;
        switch (release.topology()) {
            case STANDALONE -> draft.spec().put("replicas", 0);
            case REPLICATION -> draft.spec().put("replicas", values.number(usual, 0, MAX_REPLICAS, count));
            // With Sentinel, the chart counts the master among the replicas.
            case SENTINEL -> draft.spec().put("replicas", values.number(usual, 1, MAX_REPLICAS + 1, count) - 1);
            case CLUSTER -> shards();
        }
    }

    private void shards() {
        int replicas = values.number(1, 0, MAX_REPLICAS, "cluster.replicas");
        int shards = values.number(6, 1, 10_000, "cluster.nodes") / (replicas + 1);
        if (shards < 2 || shards > MAX_SHARDS) {
            throw new FailureException("cluster.nodes and cluster.replicas give " + shards
                    + " masters, and a sharded group has from 2 to " + MAX_SHARDS);
        }
        draft.spec().put("shards", shards).put("replicas", replicas);
    }

    void resources(Optional<String> maxmemory) {
        for (String kind : List.of("requests", "limits")) {
            for (String resource : List.of("cpu", "memory", "ephemeral-storage")) {
                quantity(release.pods() + "resources." + kind + "." + resource)
                        .ifPresent(amount -> draft.spec("resources/" + kind).put(resource, amount));
            }
        }
        String presetKey = release.pods() + "resourcesPreset";
        String preset = PRESET_MEMORY.get(values.text(presetKey).orElse(""));
        if (preset != null && !draft.spec().has("resources")) {
            draft.spec("resources/limits").put("memory", preset);
            draft.drop(presetKey, "Only the preset's memory limit is kept. Set CPU in spec.resources if you need it.");
        }
        if (draft.spec().at("/resources/limits/memory").isMissingNode()) {
            chooseMemoryLimit(maxmemory);
        } else if (maxmemory.isEmpty()) {
            draft.notes()
                    .add("The group sets maxmemory to 70% of the memory limit, where the release had no maxmemory."
                            + " Raise spec.resources.limits.memory if used_memory is near that.");
        }
    }

    /** A group always has a memory limit, and refuses a maxmemory above it. */
    private void chooseMemoryLimit(Optional<String> maxmemory) {
        Matcher amount = REDIS_AMOUNT.matcher(maxmemory.orElse(""));
        JsonNode request = draft.spec().at("/resources/requests/memory");
        String limit = request.asText("1Gi");
        if (amount.matches()) {
            int power = amount.group(2).isEmpty()
                    ? 0
                    : "kmg".indexOf(Character.toLowerCase(amount.group(2).charAt(0))) + 1;
            double bytes = Math.max(Double.parseDouble(amount.group(1)) * Math.pow(1024, power) / 0.7, 128 << 20);
            if (request.isMissingNode() || bytes > bytes(limit)) {
                limit = (long) Math.ceil(bytes / (1 << 20)) + "Mi";
            }
        }
        draft.spec("resources/limits").put("memory", limit);
        draft.notes()
                .add("The values set no memory limit, and a group always has one. It is " + limit
                        + ", of which 70% is for data."
                        + " Raise spec.resources.limits.memory if used_memory is near that.");
    }

    private static double bytes(String quantity) {
        return new Quantity(quantity).getNumericalAmount().doubleValue();
    }

    void storage(ServerConfig config) {
        String prefix = release.chart().sharded() ? "persistence." : release.pods() + "persistence.";
        boolean persistent = values.flag(true, prefix + "enabled");
        if (!persistent || (!config.appendOnly() && !config.snapshots())) {
            if (persistent) {
                draft.drop(prefix + "enabled", "Both AOF and snapshots are off, so the group gets no volumes.");
            }
            values.get(prefix + "size");
            draft.spec("storage").put("enabled", false);
            return;
        }
        ObjectNode storage = draft.spec("storage")
                .put("size", quantity(prefix + "size").orElse("8Gi"))
                .put("mode", config.appendOnly() ? "AOF" : "RDB");
        String[] keys = {"global.storageClass", prefix + "storageClass", "global.defaultStorageClass"};
        release.objectName(keys).ifPresent(name -> {
            if (name.equals("-")) {
                draft.drop(values.key(keys), "A group's volumes need a StorageClass. The cluster's default is used.");
            } else {
                storage.put("storageClassName", name);
            }
        });
        List.of(keys).forEach(values::get);
        String retention = prefix.replace("persistence.", "persistentVolumeClaimRetentionPolicy.");
        if (values.flag(false, retention + "enabled")
                && values.text(retention + "whenDeleted").orElse("").equals("Delete")) {
            storage.put("deleteWithResource", true);
        }
    }

    private Optional<String> quantity(String key) {
        Optional<String> text = values.text(key);
        if (text.isPresent() && !text.get().matches(QUANTITY)) {
            throw Values.invalid(key, "a Kubernetes quantity, such as 500m or 2Gi");
        }
        return text;
    }
}
