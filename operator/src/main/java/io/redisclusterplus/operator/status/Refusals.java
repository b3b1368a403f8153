package io.redisclusterplus.operator.status;

import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.util.Optional;

/** Why a Redis that runs turns clients or their writes away. */
final class Refusals {
    /** As long as Redis itself waits before it calls a script slow. */
    private static final Duration LONG_STALL = Duration.ofSeconds(5);

    private Refusals() {}

    static Optional<Problem> ofWrites(MemberState master) {
        String redis = "Redis on " + master.name();
        if (master.refuses(Vitals.Refusal.SCRIPT)) {
            return Optional.of(new Problem(
                    "ScriptRunning",
                    redis + " is running a long script, and answers BUSY. SCRIPT KILL ends one that has not written"));
        }
        if (master.stalledFor(LONG_STALL) || master.has(MemberReport.Health.HUNG)) {
            return Optional.of(new Problem(
                    "Unresponsive",
                    redis + " does not answer its sidecar"
                            + master.report()
                                    .map(MemberReport::problem)
                                    .map(why -> ": " + why)
                                    .orElse("")));
        }
        if (master.refuses(Vitals.Refusal.DISK)) {
            return Optional.of(new Problem(
                    "CannotSave",
                    redis + " cannot write to its volume, and answers MISCONF to writes."
                            + " A replica that can save takes over;"
                            + " without one, free or enlarge the volume"));
        }
        return master.refuses(Vitals.Refusal.MEMORY)
                ? Optional.of(new Problem(
                        "OutOfMemory",
                        redis
                                + " has reached maxmemory with nothing to evict, and answers OOM to writes."
                                + " Raise the memory limit, set maxmemory-policy, or delete keys"))
                : Optional.empty();
    }

    /** Why a member turns new clients away, if it does. */
    static Optional<String> ofClients(MemberState member) {
        return member.vitals()
                .filter(Vitals::atMaxClients)
                .map(vitals -> member.name() + " has reached maxclients"
                        + (vitals.maxClients() > 0 ? " (" + vitals.maxClients() + ")" : "")
                        + ", and refuses new connections. Look for a client that leaks them,"
                        + " or raise spec.config.maxclients");
    }
}
