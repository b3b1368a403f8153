package io.redisclusterplus.operator.simulation;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.PodState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** A group, two operators, an API server and clients, in steps of a tenth of a second. It checks the invariants. */
final class World {
    static final Object API = "the API server";
    static final int STEP = 100;

    final Random random;
    final Sabotage sabotage;
    final SortedMap<Integer, SimMember> members = new TreeMap<>();
    final SortedMap<Integer, PodState> podsAsKnown = new TreeMap<>();
    final List<SimOperator> operators = List.of(new SimOperator(this), new SimOperator(this));
    final List<Set<Object>> cuts = new ArrayList<>();
    final List<Integer> acknowledged = new ArrayList<>();
    final Set<Integer> confirmed = new HashSet<>();
    long now;
    long lastWriteAt;
    Intent intent = GroupSnapshot.INITIAL_INTENT;
    int replicas;
    int size;
    String template = "first";
    String requested;
    String routedTo = "";

    private final List<String> trace = new ArrayList<>();
    private long newestWritingTerm;
    private int ids;

    /** A rule broken on purpose, by having members misreport what it rests on. */
    enum Sabotage {
        NONE,
        /** A successor does not wait for the old master's permit to run out. */
        FENCE,
        /** Offsets play no part in the election. */
        ELECTION
    }

    World(long seed, Sabotage sabotage) {
        random = new Random(new SplittableRandom(seed).nextLong());
        this.sabotage = sabotage;
    }

    static Instant instant(long millis) {
        return Instant.ofEpochMilli(1_700_000_000_000L + millis);
    }

    String newId() {
        return "id" + ++ids;
    }

    void trace(String event) {
        trace.add(now + " ms: " + event);
    }

    void require(boolean holds, String invariant) {
        if (!holds) {
            throw new AssertionError(invariant + ", at " + now + " ms, after\n" + String.join("\n", trace));
        }
    }

    SimMember at(String host) {
        for (SimMember member : members.values()) {
            if (member.uid.equals(host)) {
                return member;
            }
        }
        return null;
    }

    boolean reaches(Object one, Object other) {
        return !(other instanceof SimMember member && !member.powered)
                && (cuts.isEmpty() || one == other || !cuts.contains(Set.of(one, other)));
    }

    void delete(SimMember member) {
        if (member != null && !member.terminating) {
            member.terminating = true;
            member.neededAt = now;
            trace("deleting " + member.name() + " " + member.uid);
        }
    }

    void step() {
        now += STEP;
        reconcilePods();
        write();
        members.values().forEach(SimMember::tick);
        boolean firstLeads = operators.getFirst().up && reaches(operators.getFirst(), API);
        operators.getFirst().tick(firstLeads);
        operators.getLast().tick(!firstLeads);
    }

    private void reconcilePods() {
        for (int ordinal = 0; ordinal < size; ordinal++) {
            if (!members.containsKey(ordinal) && random.nextInt(3) == 0) {
                members.put(ordinal, new SimMember(this, ordinal));
            }
        }
        for (SimMember member : List.copyOf(members.values())) {
            if (member.ordinal >= size) {
                delete(member);
            }
            boolean kubeletWorks = member.powered && !member.frozen && reaches(member, API);
            if (member.terminating && kubeletWorks && now - member.neededAt > 3000) {
                member.crashSidecar(true);
                member.redis.dead = true;
                members.remove(member.ordinal);
                podsAsKnown.remove(member.ordinal);
            } else if (kubeletWorks || !podsAsKnown.containsKey(member.ordinal)) {
                podsAsKnown.put(member.ordinal, member.podState());
            }
        }
    }

    /** Clients aim at every pod, and can reach them all. */
    private void write() {
        for (SimMember member : members.values()) {
            SimRedis redis = member.redis;
            if (redis.master && !redis.dead && !member.frozen) {
                redis.serveTimeouts(now);
                if (!redis.fenced) {
                    require(
                            redis.term() >= newestWritingTerm,
                            "One writer: " + member.name() + " wrote after its successor");
                    newestWritingTerm = redis.term();
                    redis.writes.add(acknowledged.size());
                    acknowledged.add(acknowledged.size());
                    lastWriteAt = now;
                }
            }
        }
    }

    void checkPromotion(SimMember promoted) {
        trace(promoted.name() + " becomes master with " + promoted.redis.writes.size() + " writes");
        // A promotion that is overtaken by a later epoch stays fenced, which the first invariant checks.
        boolean current = !intent.vacant() && intent.master().runId().equals(promoted.redis.runId);
        require(
                promoted.redis.whole
                        || !current
                        || members.values().stream()
                                .noneMatch(other -> !other.redis.dead && !other.redis.writes.isEmpty()),
                "Data beats emptiness: " + promoted.name() + " was empty");
    }

    Optional<SimMember> writer() {
        return members.values().stream()
                .filter(member -> member.redis.master && !member.redis.dead && !member.redis.fenced)
                .findFirst();
    }

    /** Whether the group is as its spec asks, with a master that could be fenced. */
    boolean settled() {
        SimMember master = writer().orElse(null);
        return master != null
                && !intent.vacant()
                && master.name().equals(routedTo)
                && requested == null
                && members.size() == replicas + 1
                && members.lastKey() == replicas
                && master.redis.votes.size() == replicas
                && members.values().stream()
                        .allMatch(member -> !member.terminating
                                && member.template.equals(template)
                                && member.labelledMaster == (member == master)
                                && (member == master || member.redis.linkedProcess == master.redis));
    }

    void settle() {
        long limit = now + 90_000;
        do {
            step();
            require(now < limit, "The group did not become whole again");
        } while (!settled());
    }
}
