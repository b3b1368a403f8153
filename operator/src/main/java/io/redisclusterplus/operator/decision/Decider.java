package io.redisclusterplus.operator.decision;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Decides who is master, and what follows from that. Both operators run it, five times a second. */
public final class Decider {
    private Decider() {}

    /** If a {@code SaveIntent} succeeds, decide again; the other actions carry out the intent as it stands. */
    public static List<Action> decide(GroupSnapshot group, Instant now) {
        if (group.sharded()) {
            return ShardedDecider.decide(group, now);
        }
        List<Action> actions = new ArrayList<>();
        IntentPlanner.next(group, now).map(Action.SaveIntent::new).ifPresent(actions::add);
        if (IntentPlanner.newestEpoch(group) > group.intent().epoch()) {
            return actions;
        }
        Assignments.due(group, now).map(Action.Assign::new).forEach(actions::add);
        // One change of the Service moves it at once; kube-proxy would hold a second back for a second.
        group.master()
                .filter(master -> group.routedTo() != null && !group.routedTo().equals(master.name()))
                .ifPresent(master -> actions.add(new Action.Route(master.name())));
        actions.addAll(labels(group));
        return actions;
    }

    /** The role labels that are wrong. They stay as they are while there is no master. */
    static List<Action> labels(GroupSnapshot group) {
        return group.master().stream()
                .<Action>flatMap(master -> group.members().stream()
                        .filter(member -> member.pod().labelledMaster() != member.equals(master))
                        .map(member -> new Action.Label(member.pod(), member.equals(master))))
                .toList();
    }
}
