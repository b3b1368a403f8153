package io.redisclusterplus.simulation;

import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.wire.Slots;
import java.util.List;
import java.util.stream.IntStream;

/** The Job that loads a backup, and what a sidecar leaves behind that has taken one in. */
record RestoreJob(World world) {
    /** Each is in the slot of its own number. No client writes one of them. */
    static final List<Integer> KEYS = IntStream.iterate(1, key -> key < Slots.COUNT, key -> key + 1000)
            .boxed()
            .toList();

    /** Each part takes its own time. The backup has one for each target. */
    void advance(List<MemberState> targets) {
        for (int part = 0; part < targets.size(); part++) {
            PodModel pod = world.pod(targets.get(part).pod().uid());
            if (pod != null
                    && pod.answers()
                    && !pod.terminating
                    && pod.assignment != null
                    && pod.assignment.epoch() == 0
                    && world.random.nextInt(3) == 0) {
                load(pod, part * Slots.COUNT / targets.size(), (part + 1) * Slots.COUNT / targets.size() - 1);
            }
        }
    }

    private void load(PodModel pod, int firstSlot, int lastSlot) {
        List<Integer> keys =
                KEYS.stream().filter(key -> key >= firstSlot && key <= lastSlot).toList();
        if (pod.files != null) {
            pod.files.takeBackup(keys, firstSlot, lastSlot);
        } else if (pod.redis.serving() && !pod.redis.hasKeys()) {
            RedisModel standIn = new Host(world, "the backup", new Host.Disk(false, false)).redis;
            keys.forEach(standIn::write);
            pod.redis.loadCopyOf(standIn);
            world.trace(pod + " has loaded the backup");
        }
    }
}
