package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Assignment;
import java.util.List;

/** One step towards what a group should be. */
public sealed interface Action {
    /** Saves the next intent, if the saved one is still the one it follows. Nothing is done on it before that. */
    record SaveIntent(Intent next) implements Action {}

    /** Tells a sidecar what to be. */
    record Assign(Assignment assignment) implements Action {}

    /** Points the master's Service at a pod. */
    record Route(String podName) implements Action {}

    /** Sets a pod's role label. */
    record Label(PodState pod, boolean master) implements Action {
        /** An action for each label that is wrong. Labels stay as they are while there is no master. */
        static List<Label> corrections(ReplicaSet set) {
            return set.master().stream()
                    .flatMap(master -> set.members().stream()
                            .filter(member -> member.pod().labelledMaster() != member.equals(master))
                            .map(member -> new Label(member.pod(), member.equals(master))))
                    .toList();
        }
    }
}
