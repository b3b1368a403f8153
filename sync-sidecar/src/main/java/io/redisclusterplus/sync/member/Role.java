package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.fence.WriteGate;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.member.View.Writes;
import io.redisclusterplus.sync.outside.Importer;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes one Redis what its assignment says, and judges whether it may serve.
 *
 * <p>Redis boots as the replica of nobody, so it refuses writes and snapshots. It becomes master only if the assignment
 * names its {@code run_id}; any other process is made a replica before anything else is done. It is ready when it holds
 * a whole copy that is within the lag limit.
 */
final class Role implements Duty {
    private static final Logger LOG = LoggerFactory.getLogger(Role.class);

    private final Redis redis;
    private final Notebook notebook;
    private final LiveSettings settings;
    private final Follower follower;
    private final Importer importer;
    private final GroupToken token;
    private final WriteGate writes;
    private final ReadGate reads;
    private final Freshness freshness = new Freshness();
    private boolean ready;

    Role(Redis redis, Notebook notebook, LiveSettings settings, Filler filler, GroupToken token) {
        this.redis = redis;
        this.notebook = notebook;
        this.settings = settings;
        follower = new Follower(redis, token, filler, notebook);
        importer = new Importer(redis);
        this.token = token;
        writes = new WriteGate(redis, token::loginOf);
        reads = new ReadGate(redis);
    }

    @Override
    public View carryOut(Assignment assignment, Info before, OptionalLong operatorSeenAt) throws IOException {
        if (notebook.meet(before.runId())) {
            follower.reset();
            freshness.forget();
            reads.reset();
            writes.reset();
            ready = false;
        }
        Assignment.Master master = assignment.master();
        boolean leads = master != null && master.runId().equals(before.runId());
        boolean changed = follower.settleFill(assignment);
        if (before.isMaster() && !leads) {
            if (writes.hold(master != null, assignment.tuning().timeout())) {
                // Looked at again, because writes came in until the pause began.
                Info held = redis.info();
                excuse(operatorSeenAt);
                return new View(assignment, held, Writes.HELD, judge(assignment, held), false, 0, null);
            }
            LOG.info("Stepping down");
            follower.detach();
            changed = true;
        } else if (master != null && !leads && !changed && follower.followsAnother(master, before)) {
            follower.detach();
            changed = true;
        }
        Map<String, String> live = new HashMap<>(assignment.tuning().settings());
        live.keySet().removeAll(WriteGate.SETTINGS);
        settings.apply(assignment.tuning().users(), live);
        Info own = changed ? redis.info() : before;
        return takeUp(assignment, leads, own, operatorSeenAt);
    }

    private View takeUp(Assignment assignment, boolean leads, Info own, OptionalLong operatorSeenAt)
            throws IOException {
        Assignment.Master master = assignment.master();
        if (master != null && leads && master.upstream() != null) {
            return followOutside(assignment, master.upstream(), master.term(), own);
        }
        importer.close();
        if (master != null && leads) {
            return lead(assignment, master, own);
        }
        writes.follow();
        return master == null
                ? await(assignment, own, operatorSeenAt)
                : follow(assignment, master, own, operatorSeenAt);
    }

    private View followOutside(Assignment assignment, Assignment.Upstream upstream, long term, Info before)
            throws IOException {
        Login login = new Login(token.secret(PodContract.IMPORT_USER), token.secret(PodContract.IMPORT_PASSWORD));
        long askedAt = System.nanoTime();
        long theirs;
        try {
            theirs = importer.follow(
                    new Importer.Source(upstream, login, token.secret(PodContract.IMPORT_AUTHORITY)), before);
        } catch (IOException e) {
            return new View(assignment, before, Writes.REFUSED, judge(assignment, before), false, 0, Text.reason(e));
        }
        Info own = redis.info();
        freshness.masterWasAt(own.replicationId(), theirs, askedAt);
        if (own.whole() && own.linkUp()) {
            notebook.history(own.replicationId(), term, own.replicationId());
            freshness.applied(own.offset());
        }
        return new View(
                assignment,
                own,
                Writes.REFUSED,
                judge(assignment, own),
                true,
                own.whole() ? Math.max(0, theirs - own.offset()) : 0,
                null);
    }

    private View lead(Assignment assignment, Assignment.Master self, Info before) throws IOException {
        Info own = before;
        // One that is chosen again while it holds its writes is still master, but starts its new term fenced all the
        // same.
        if (!own.isMaster() || !notebook.notes().terms().containsValue(self.term())) {
            LOG.info("Becoming master in epoch {}", assignment.epoch());
            writes.promote();
            follower.forgetLogin();
            follower.retries().succeeded();
            own = redis.info();
        }
        notebook.history(own.replicationId(), self.term(), own.replicationId());
        boolean writable = writes.lead(assignment);
        if (writable) {
            freshness.missedNothingAt(System.nanoTime());
        }
        return new View(
                assignment, own, writable ? Writes.TAKEN : Writes.REFUSED, judge(assignment, own), true, 0, null);
    }

    private View await(Assignment assignment, Info before, OptionalLong operatorSeenAt) throws IOException {
        Info own = before;
        if (assignment.stopReplication() && own.linkUp()) {
            follower.detach();
            own = redis.info();
        }
        excuse(operatorSeenAt);
        return new View(assignment, own, Writes.REFUSED, judge(assignment, own), false, 0, null);
    }

    private View follow(Assignment assignment, Assignment.Master master, Info before, OptionalLong operatorSeenAt)
            throws IOException {
        long askedAt = System.nanoTime();
        Info theirs = follower.lookAt(master, assignment.tuning()).orElse(null);
        if (theirs == null
                || !(master.upstream() == null ? theirs.isMaster() : theirs.whole())
                || !theirs.runId().equals(master.runId())) {
            if (theirs != null && !theirs.runId().equals(master.runId())) {
                excuse(OptionalLong.of(askedAt));
            } else if (assignment.masterSilent()) {
                excuse(operatorSeenAt);
            }
            return new View(assignment, before, Writes.REFUSED, judge(assignment, before), false, 0, null);
        }
        notebook.history(theirs.replicationId(), master.term(), before.replicationId());
        follower.follow(assignment, master, before, theirs, reads.closed());
        freshness.masterWasAt(master.runId(), theirs.offset(), askedAt);
        // A Redis that is loading answers only between two pieces of the snapshot.
        Info own = follower.filling().isPresent() ? before : redis.info();
        if (own.whole() && own.linkedTo(master.address())) {
            freshness.applied(own.offset());
        }
        long lag = own.whole() ? Math.max(0, theirs.offset() - own.offset()) : 0;
        return new View(assignment, own, Writes.REFUSED, judge(assignment, own), true, lag, null);
    }

    /** No master took writes at that time, so a member that was within the lag limit still is. */
    private void excuse(OptionalLong at) {
        if (ready) {
            at.ifPresent(freshness::missedNothingAt);
        }
    }

    private boolean judge(Assignment assignment, Info own) throws IOException {
        ready = own.whole() && follower.filling().isEmpty() && fresh(assignment);
        reads.update(ready);
        return ready;
    }

    @Override
    public boolean fresh(Assignment assignment) {
        return freshness.within(assignment.tuning(), ready, System.nanoTime());
    }

    @Override
    public void assigned(Assignment assignment) {
        follower.cancelUnwantedFill(assignment);
    }

    @Override
    public Optional<FillProgress> filling() {
        return follower.filling();
    }

    @Override
    public @Nullable String problem() {
        return follower.retries().problem();
    }

    @Override
    public void close() throws IOException {
        follower.close();
        importer.close();
    }
}
