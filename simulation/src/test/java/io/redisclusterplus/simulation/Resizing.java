package io.redisclusterplus.simulation;

import io.redisclusterplus.operator.decision.PodState;
import java.util.HashMap;
import java.util.Map;

/** The memory that the spec asks for, and kubelets that give it to running pods, late or not at all. */
final class Resizing {
    private final World world;
    private final Map<PodModel, Size> sizes = new HashMap<>();
    private int wanted = 2;

    private record Size(int given, long doneAt, boolean refused) {}

    Resizing(World world) {
        this.world = world;
    }

    void want(int size) {
        wanted = size;
        world.trace("wanted: a memory of " + size);
    }

    /** A pod has the size that was wanted when it was first looked at. */
    PodState.Resize stateOf(PodModel pod) {
        Size size = sizes.computeIfAbsent(pod, any -> new Size(wanted, 0, false));
        if (size.given() != wanted) {
            return size.given() < wanted ? PodState.Resize.GROW : PodState.Resize.SHRINK;
        }
        if (world.now() < size.doneAt()) {
            return PodState.Resize.UNDER_WAY;
        }
        return size.refused() ? PodState.Resize.IMPOSSIBLE : PodState.Resize.NONE;
    }

    /** {@code seen} is the pod as the operator's cache had it. */
    void resize(PodState seen) {
        PodModel pod = world.pod(seen.uid());
        if (pod == null || seen.resize() != stateOf(pod)) {
            return;
        }
        world.trace(seen.resize() + " " + pod);
        sizes.put(pod, new Size(wanted, world.now() + world.random.nextInt(2000), world.random.nextInt(5) == 0));
    }
}
