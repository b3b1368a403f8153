package io.redisclusterplus.proxy.routing;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.ControlLink;
import io.redisclusterplus.proxy.backend.ShardRoute;
import org.jspecify.annotations.Nullable;

/**
 * A read at a replica under {@link Consistency#Strong}.
 *
 * <ol>
 *   <li>The master is asked for its offset after the read has come. That covers every write acknowledged before.
 *   <li>The replica is asked for its own, unless it is known to have reached the master's.
 *   <li>The read is sent. If the replica is still behind at the second asking, the master gets it.
 * </ol>
 *
 * The questions go over {@link ControlLink}s, so that a batch of reads shares them and users need no right to INFO.
 *
 * <p>While the master's process is gone, the replica that is furthest stands in for it. Every replica must then say
 * that it has lost the master too, and that it has not been promoted.
 */
final class StrongReplicaRead implements ControlLink.Asker {
    private static final int ASKINGS = 2;

    private final PendingRequest request;
    private final ShardRoute route;
    private final BackendLink link;
    private ControlLink.@Nullable Position required;
    private int askings;
    private int unheard;
    private boolean doubtful;

    StrongReplicaRead(PendingRequest request, ShardRoute route, BackendLink link) {
        this.request = request;
        this.route = route;
        this.link = link;
    }

    void start(long since) {
        link.backend().reserve(1);
        if (route.isOrphaned()) {
            unheard = route.replicas().size();
            route.replicas().forEach(replica -> replica.control().ask(since, this::heardFromOrphan));
        } else {
            requireNonNull(route.master()).control().ask(since, this);
        }
    }

    private void heardFromOrphan(ControlLink.@Nullable Position position) {
        if (position == null || position.master() || position.linked()) {
            doubtful = true;
        } else if (required == null || position.covers(required)) {
            required = position;
        } else {
            doubtful |= !required.covers(position);
        }
        if (--unheard > 0) {
            return;
        }
        if (doubtful) {
            link.backend().reserve(-1);
            request.pipeline.unconfirmed(request, null);
        } else {
            compare(link.backend().control().recent());
        }
    }

    @Override
    public void answered(ControlLink.@Nullable Position position) {
        if (position != null && required != null) {
            compare(position);
        } else if (position != null && position.master()) {
            required = position;
            compare(link.backend().control().recent());
        } else {
            leaveToMaster();
        }
    }

    private void compare(ControlLink.@Nullable Position replica) {
        if (!link.isReady() || request.pipeline.isAbandoned()) {
            leaveToMaster();
        } else if (replica != null && replica.covers(requireNonNull(required))) {
            link.backend().reserve(-1);
            request.transmit(link, null, request);
        } else if (askings++ < ASKINGS) {
            link.backend().control().ask(request.pipeline.now(), this);
        } else {
            link.backend().letCatchUp();
            leaveToMaster();
        }
    }

    private void leaveToMaster() {
        link.backend().reserve(-1);
        request.masterOnly = true;
        if (route.isOrphaned()) {
            request.pipeline.unconfirmed(request, null);
        } else {
            request.pipeline.repeat(request);
        }
    }
}
