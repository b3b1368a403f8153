package io.redisclusterplus.simulation;

import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;

/** The keys that a growing list of writes has left, by slot. */
final class SlotIndex {
    private final List<Integer> writes;
    private final SortedMap<Integer, Set<Integer>> keysBySlot = new TreeMap<>();
    private int indexed;

    SlotIndex(List<Integer> writes) {
        this.writes = writes;
    }

    private SortedMap<Integer, Set<Integer>> keysBySlot() {
        for (; indexed < writes.size(); indexed++) {
            int write = writes.get(indexed);
            keysBySlot.compute(ClusterCommandModel.slotOf(Math.abs(write)), (slot, before) -> {
                Set<Integer> keys = before == null ? new TreeSet<>() : before;
                keys.remove(Math.abs(write));
                if (write > 0) {
                    keys.add(write);
                }
                return keys.isEmpty() ? null : keys;
            });
        }
        return keysBySlot;
    }

    Set<Integer> keysIn(int slot) {
        return keysBySlot().getOrDefault(slot, Set.of());
    }

    List<Integer> keysIn(IntPredicate slots) {
        return keysBySlot().entrySet().stream()
                .filter(slot -> slots.test(slot.getKey()))
                .flatMap(slot -> slot.getValue().stream())
                .toList();
    }

    boolean isEmpty() {
        return keysBySlot().isEmpty();
    }
}
