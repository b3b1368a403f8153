package io.redisclusterplus.simulation;

import io.redisclusterplus.wire.Slots;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** The commands of Redis Cluster that sidecars send. A key is a number, whose remainder is its slot. */
record ClusterCommandModel(World world, ClusterNodeModel cluster) {
    static final Set<String> NAMES = Set.of("CLUSTER", "MIGRATE", "MEMORY", "FUNCTION", "COMMAND");
    /** MIGRATE to this port of a pod goes through a relay that waits for its replica. */
    static final int RELAY_PORT = 1;

    private static final String OK = "OK";
    private static final long KEY_BYTES = 64;

    static int slotOf(int key) {
        return key % Slots.COUNT;
    }

    /** Why a new key is not written here, or null. */
    String redirection(int key) {
        if (!cluster.stateOk()) {
            return "CLUSTERDOWN The cluster is down";
        }
        if (!cluster.myself.slots.get(slotOf(key))) {
            return "MOVED";
        }
        return cluster.migrating.get(slotOf(key)) ? "ASK" : null;
    }

    Object execute(String[] words) {
        return switch (words[0]) {
            case "CLUSTER" -> query(words);
            case "MIGRATE" -> migrate(words);
            case "MEMORY" -> KEY_BYTES;
            case "FUNCTION" -> List.of();
            // It knows no atomic migration.
            default -> Collections.singletonList(null);
        };
    }

    private Object query(String[] words) {
        return switch (words[1]) {
            case "NODES" -> cluster.describe();
            case "MYID" -> cluster.myself.id;
            case "INFO" -> cluster.stateOk() ? "cluster_state:ok" : "cluster_state:fail";
            case "COUNTKEYSINSLOT" ->
                (long) cluster.redis.keysIn(Integer.parseInt(words[2])).size();
            case "GETKEYSINSLOT" ->
                cluster.redis.keysIn(Integer.parseInt(words[2])).stream()
                        .limit(Long.parseLong(words[3]))
                        .toList();
            case "SETSLOT" -> setSlot(Integer.parseInt(words[2]), words[3], cluster.nodes.get(words[4]));
            default -> change(words);
        };
    }

    private Object change(String[] words) {
        switch (words[1]) {
            case "MEET" -> cluster.meet(words[2]);
            case "FORGET" -> cluster.forget(words[2]);
            case "BUMPEPOCH" -> cluster.bumpEpoch();
            case "ADDSLOTSRANGE" -> cluster.give(ranges(words), cluster.myself);
            case "DELSLOTSRANGE" -> cluster.nodes.values().forEach(node -> node.slots.andNot(ranges(words)));
            case "REPLICATE" -> {
                if (!cluster.myself.slots.isEmpty()) {
                    return new ConnectionModel.Refusal("ERR To set a master the node must be empty");
                }
                cluster.replicate(cluster.nodes.get(words[2]));
            }
            case "FAILOVER" -> {
                if (words.length > 2) {
                    cluster.takeOver();
                } else {
                    cluster.beginManualFailover();
                }
            }
            default -> throw new AssertionError("The model lacks " + List.of(words));
        }
        return OK;
    }

    private static BitSet ranges(String[] words) {
        BitSet slots = new BitSet();
        for (int i = 2; i < words.length; i += 2) {
            slots.set(Integer.parseInt(words[i]), Integer.parseInt(words[i + 1]) + 1);
        }
        return slots;
    }

    private Object setSlot(int slot, String state, ClusterNodeModel.Node other) {
        boolean owns = cluster.myself.slots.get(slot);
        boolean allowed = other != null
                && other.masterId == null
                && cluster.myself.masterId == null
                && switch (state) {
                    case "IMPORTING" -> !owns;
                    case "MIGRATING" -> owns;
                    default ->
                        !owns
                                || other == cluster.myself
                                || cluster.redis.keysIn(slot).isEmpty();
                };
        if (!allowed) {
            return new ConnectionModel.Refusal("ERR The slot cannot be set so");
        }
        if (state.equals("NODE")) {
            assign(slot, other);
        } else {
            (state.equals("IMPORTING") ? cluster.importing : cluster.migrating).set(slot);
        }
        return OK;
    }

    private void assign(int slot, ClusterNodeModel.Node owner) {
        cluster.nodes.values().forEach(node -> node.slots.set(slot, node == owner));
        cluster.migrating.clear(slot);
        if (owner == cluster.myself && cluster.importing.get(slot)) {
            cluster.importing.clear(slot);
            cluster.bumpEpoch();
        }
    }

    private Object migrate(String[] words) {
        PodModel target = world.pod(words[1]);
        if (target == null
                || !world.reaches(cluster.redis.host, target)
                || !target.redis.serving()
                || target.redis.holdsWrites()) {
            return new ConnectionModel.Refusal("IOERR error or timeout reading to target instance");
        }
        for (int i = List.of(words).indexOf("KEYS") + 1; i < words.length; i++) {
            int key = Integer.parseInt(words[i]);
            ClusterNodeModel theirs = target.redis.cluster;
            if (!cluster.redis.isMaster()
                    || !(theirs.importing.get(slotOf(key)) || theirs.myself.slots.get(slotOf(key)))) {
                return new ConnectionModel.Refusal("ERR Target instance replied with error: MOVED");
            }
            target.redis.write(key);
            if (Integer.parseInt(words[2]) == RELAY_PORT && !target.redis.confirm()) {
                target.redis.delete(key);
                return new ConnectionModel.Refusal("ERR Target instance replied with error: no replica confirmed");
            }
            cluster.redis.delete(key);
        }
        world.afterMigrate.accept(target);
        return OK;
    }
}
