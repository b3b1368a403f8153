package io.redisclusterplus.operator.status;

import io.redisclusterplus.operator.decision.Hibernation;
import io.redisclusterplus.operator.decision.Topology;
import io.redisclusterplus.wire.Vitals;
import java.util.Map;

/** What the conditions say while {@code spec.hibernate} is set. */
final class HibernationStatus {
    private HibernationStatus() {}

    /** Adds {@code Hibernated}, and has the others name it as their cause. */
    static void amend(Map<String, Verdict> verdicts, Topology topology, ReconcileProblems findings) {
        boolean begun = Hibernation.begun(topology);
        boolean stopped = begun && topology.whole().members().isEmpty();
        Verdict state = stopped
                ? Verdict.no(
                        "Hibernated", "Every pod has stopped. Unset spec.hibernate to start them from their volumes")
                : begun
                        ? Verdict.no("Hibernating", "Writes are paused. The pods stop once the data is saved")
                        : obstacle(topology);
        verdicts.put("Hibernated", new Verdict(stopped, state.reason(), state.message()));
        if (findings.problems().isEmpty()) {
            verdicts.put("Ready", state);
        }
        if (begun) {
            verdicts.put("MasterAvailable", state);
        }
    }

    private static Verdict obstacle(Topology topology) {
        return topology.needed().stream()
                .flatMap(set -> set.master().stream())
                .filter(master -> master.diskIs(Vitals.Disk.FAILING))
                .findFirst()
                .map(master -> Verdict.no(
                        "CannotSave",
                        "The group goes on running, because " + master.name()
                                + " cannot write to its volume. Free or enlarge it"))
                .orElse(Verdict.no(
                        "Hibernating",
                        "Hibernation starts once there is a master, every member has its volume,"
                                + " and no slots are moving"));
    }
}
