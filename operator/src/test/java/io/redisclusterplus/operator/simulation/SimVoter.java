package io.redisclusterplus.operator.simulation;

import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport.Vote;

/** The voting of one sidecar, with the real one's timing. */
final class SimVoter {
    private final World world;
    private final SimMember own;
    private String lastVote = "";
    private SimMember target;
    private SimRedis process;
    private long castAt;
    private boolean fenceSent;

    SimVoter(World world, SimMember own) {
        this.world = world;
        this.own = own;
    }

    void tick(Assignment assignment) {
        if (assignment.vote() == null || !assignment.vote().equals(lastVote)) {
            if (process != null && !fenceSent && lapsed() && world.reaches(own, target)) {
                fenceSent = true;
                if (process.voters.contains(lastVote)) {
                    process.fence();
                }
            }
        }
        if (assignment.vote() == null
                || (process != null && assignment.vote().equals(lastVote) && world.now - castAt < 300)) {
            return;
        }
        SimMember master = own.answeringMaster(assignment.master());
        if (master != null && master.redis.voters.contains(assignment.vote())) {
            master.redis.serveTimeouts(world.now);
            master.redis.votes.put(assignment.vote(), world.now);
            lastVote = assignment.vote();
            target = master;
            process = master.redis;
            castAt = world.now;
            fenceSent = false;
        }
    }

    private boolean lapsed() {
        return world.now - castAt >= 2650;
    }

    /** A process that ends closes its connections, which withdraws its vote if the master hears of it in time. */
    void crash(boolean kernelSurvives) {
        if (process != null && kernelSurvives && world.reaches(own, target)) {
            if (!target.frozen) {
                process.serveTimeouts(world.now);
            }
            process.votes.remove(lastVote);
        }
        process = null;
    }

    Vote report(Assignment assignment) {
        if (assignment != null
                && assignment.vote() != null
                && !assignment.vote().equals(lastVote)) {
            return new Vote(assignment.vote(), Vote.State.UNKNOWN);
        }
        if (process == null) {
            return new Vote(lastVote, Vote.State.UNKNOWN);
        }
        boolean impatient = world.sabotage == World.Sabotage.FENCE && assignment.master() == null;
        if (lapsed() || impatient) {
            return new Vote(lastVote, Vote.State.LAPSED);
        }
        return new Vote(lastVote, world.now - castAt >= 1000 ? Vote.State.LATE : Vote.State.RENEWING);
    }
}
