package io.redisclusterplus.operator.simulation;

import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.TransportPolicy;
import java.util.List;
import java.util.Map;

/** A pod: a Redis, and a model of the sidecar's rules. */
final class SimMember {
    static final Assignment.Tuning TUNING = new Assignment.Tuning(TransportPolicy.TCP, 10, List.of(), Map.of());

    final int ordinal;
    final String uid;
    final String template;
    final long createdAt;
    SimRedis redis;
    boolean sidecarUp = true;
    boolean frozen;
    boolean powered = true;
    boolean labelledMaster;
    boolean terminating;
    long neededAt;

    private final World world;
    private final SimVoter voter;
    private Assignment assignment;
    private Assignment applied;
    private MemberReport.RedisState seen;
    private boolean seesMaster;
    private long fillDoneAt = -1;
    private long freshAt = -100_000;
    private long readyChangedAt;
    private boolean podReady;

    SimMember(World world, int ordinal) {
        this.world = world;
        this.ordinal = ordinal;
        uid = world.newId();
        template = world.template;
        createdAt = world.now;
        redis = new SimRedis(world.newId());
        voter = new SimVoter(world, this);
    }

    String name() {
        return "g-" + ordinal;
    }

    boolean answers() {
        return powered && sidecarUp && !frozen;
    }

    void take(Assignment next) {
        if (assignment == null || next.epoch() >= assignment.epoch()) {
            assignment = next;
        }
    }

    void crashSidecar(boolean kernelSurvives) {
        voter.crash(kernelSurvives);
        sidecarUp = false;
        applied = null;
        seen = null;
        fillDoneAt = -1;
    }

    void restartRedis() {
        redis = new SimRedis(world.newId());
        freshAt = -100_000;
        fillDoneAt = -1;
    }

    void tick() {
        if (powered && !frozen) {
            replicate();
            // A sidecar is now and then a turn late.
            if (sidecarUp && world.random.nextInt(5) > 0) {
                runSidecar();
            }
        }
        if (podReady != (answers() && ready())) {
            podReady = !podReady;
            readyChangedAt = world.now;
        }
        if (!redis.dead && redis.whole && (redis.master || (assignment != null && assignment.master() == null))) {
            neededAt = world.now;
        }
    }

    private void replicate() {
        SimRedis upstream = redis.linkedProcess;
        if (upstream == null || redis.dead || !world.reaches(this, redis.link) || redis.link.frozen) {
            return;
        }
        if (upstream.dead || !redis.isPrefixOf(upstream)) {
            redis.unlink();
        } else if (world.random.nextInt(3) > 0) {
            List<Integer> fresh = upstream.writes.subList(redis.writes.size(), upstream.writes.size());
            if (upstream.master) {
                world.confirmed.addAll(fresh);
            }
            redis.writes.addAll(fresh);
            freshAt = world.now;
        }
    }

    private void runSidecar() {
        applied = assignment;
        seesMaster = false;
        if (assignment != null) {
            voter.tick(assignment);
            if (!redis.dead) {
                execute(assignment.master());
            }
        }
        long offset = world.sabotage == World.Sabotage.ELECTION ? 0 : redis.writes.size();
        seen = redis.dead
                ? null
                : new MemberReport.RedisState(
                        redis.runId,
                        redis.master,
                        redis.master && !redis.fenced,
                        redis.whole,
                        false,
                        redis.link != null,
                        redis.term(),
                        redis.replicationId,
                        offset,
                        MemberReport.Origin.MEMORY,
                        0);
    }

    private void execute(Assignment.Master master) {
        redis.serveTimeouts(world.now);
        if (master != null && master.runId().equals(redis.runId)) {
            lead(master);
            return;
        }
        if (redis.master) {
            redis.master = false;
            redis.voters = List.of();
            redis.votes.clear();
        }
        if (master != null) {
            follow(master);
            return;
        }
        fillDoneAt = -1;
        freshAt = ready() ? world.now : freshAt;
        if (assignment.stopReplication()) {
            redis.unlink();
        }
    }

    private void lead(Assignment.Master self) {
        if (!redis.master) {
            world.checkPromotion(this);
            redis.master = true;
            redis.whole = true;
            redis.fence();
            redis.unlink();
            redis.replicationId = world.newId();
            fillDoneAt = -1;
        }
        redis.terms.put(redis.replicationId, self.term());
        redis.voters = assignment.voters();
        redis.votes.keySet().retainAll(redis.voters);
        if (redis.voters.stream().allMatch(user -> world.now - redis.votes.getOrDefault(user, -9999L) <= 1000)) {
            redis.fenced = false;
        }
        seesMaster = true;
        freshAt = redis.fenced ? freshAt : world.now;
    }

    SimMember answeringMaster(Assignment.Master assigned) {
        SimMember master = world.at(assigned.address().host());
        boolean answers =
                master != null && master.powered && !master.frozen && !master.redis.dead && world.reaches(this, master);
        return answers && master.redis.runId.equals(assigned.runId()) && master.redis.master ? master : null;
    }

    private void follow(Assignment.Master assigned) {
        if (redis.linkedProcess != null && !redis.linkedProcess.runId.equals(assigned.runId())) {
            redis.unlink();
        }
        SimMember master = answeringMaster(assigned);
        seesMaster = master != null;
        if (master == null) {
            fillDoneAt = -1;
            return;
        }
        redis.terms.put(master.redis.replicationId, assigned.term());
        if (!redis.whole || !redis.isPrefixOf(master.redis)) {
            if (fillDoneAt < 0) {
                fillDoneAt = assignment.source() == null ? -1 : world.now + world.random.nextInt(1500);
            }
            if (fillDoneAt < 0 || world.now < fillDoneAt) {
                return;
            }
            redis.writes.clear();
            redis.writes.addAll(master.redis.writes);
            redis.whole = true;
        }
        fillDoneAt = -1;
        redis.link = master;
        redis.linkedProcess = master.redis;
        redis.replicationId = master.redis.replicationId;
    }

    private boolean ready() {
        return !redis.dead && redis.whole && fillDoneAt < 0 && world.now - freshAt < 10_000;
    }

    MemberReport report() {
        Health health = seen != null ? Health.STEADY : applied != null ? Health.DOWN : Health.BUSY;
        MemberReport.Filling filling =
                new MemberReport.Filling(fillDoneAt >= 0, 0, null, null, null, false, false, null);
        return new MemberReport(
                applied,
                health,
                seen,
                seen != null && ready(),
                seesMaster,
                0,
                voter.report(assignment),
                filling,
                null,
                Map.of(),
                null,
                null);
    }

    PodState podState() {
        return new PodState(
                name(),
                -1,
                ordinal,
                uid,
                uid,
                "node-" + ordinal,
                World.instant(createdAt),
                terminating,
                !redis.dead,
                podReady,
                World.instant(readyChangedAt),
                labelledMaster,
                template,
                !template.equals(world.template),
                null);
    }
}
