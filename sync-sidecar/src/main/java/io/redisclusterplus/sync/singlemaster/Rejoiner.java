package io.redisclusterplus.sync.singlemaster;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.MasterHandoff;
import io.redisclusterplus.sync.replica.FillAttempts;
import io.redisclusterplus.sync.replica.Follower;
import io.redisclusterplus.sync.replica.MasterConnection;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.util.OptionalLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How a replica gets to its master in a group with one: the sidecar names the master, and a fill loads a running Redis.
 */
record Rejoiner(RoleContext context, FillAttempts.Work work, CopyKeeper copies, ReadGate reads)
        implements Follower.Way {
    private static final Logger LOG = LoggerFactory.getLogger(Rejoiner.class);

    private FillAttempts fills() {
        return context.follower().fills();
    }

    @Override
    public boolean fillHasLogin() {
        return fills().progress().isPresent();
    }

    @Override
    public void rejoin(Assignment assignment, Info own, MasterConnection.Answer answer, boolean continues)
            throws IOException {
        Assignment.Master master = requireNonNull(assignment.master());
        if (!fills().due(assignment)
                || (master.upstream() != null && Importer.forgoFile(context.redis(), own, answer.info()))) {
            return;
        }
        if (continues) {
            reconnect(master.address());
        } else if (assignment.source() != null
                && !reads.isOpen()
                && copies.release(
                        own, context.stateStore().notes().terms(), answer.info(), OptionalLong.of(master.term()))) {
            fills().start(fills().nextOrder(assignment), master, work);
        }
    }

    private void reconnect(Address master) throws IOException {
        try {
            MasterHandoff.to(
                    context.clock(),
                    master,
                    context.token().replicationLogin(),
                    context.redis(),
                    SidecarTimings.TIME_TO_RECONNECT);
            LOG.info("Continued with the master at {}", master);
            context.follower().withdrawLogin();
        } catch (IOException e) {
            fills().failed(e);
            detach();
        }
    }

    /** Deals with a fill that has ended or is no longer wanted, and says whether there was one. */
    boolean settleFill(Assignment assignment) throws IOException {
        if (fills().isAt(FillProgress.Stage.HANDED_OVER)) {
            fills().end();
            context.follower().withdrawLogin();
        } else if (fills().hasFailed() || fills().isUnwanted(assignment)) {
            fills().end();
            detach();
        } else {
            return false;
        }
        return true;
    }

    /** Whether Redis is still linked to a former master. */
    boolean followsAnother(Assignment.Master assigned, Info own) {
        return !fillHasLogin() && own.linkUp() && !own.linkedTo(assigned.address());
    }

    /** Makes Redis a replica of nobody. It keeps its data, and a master stops taking writes. */
    void detach() throws IOException {
        context.redis().replicaOf(PodContract.NOWHERE);
        context.follower().withdrawLogin();
    }
}
