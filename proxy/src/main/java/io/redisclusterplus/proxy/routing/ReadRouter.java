package io.redisclusterplus.proxy.routing;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.ServerRefusal;
import io.redisclusterplus.proxy.backend.ShardRoute;
import io.redisclusterplus.proxy.cache.ReplyCache;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.topology.ProxyTimings;
import org.jspecify.annotations.Nullable;

/** Decides whether the cache or a replica answers one client's read, and has the consistency kept wherever it goes. */
final class ReadRouter {

    /** After a miss the reply is fetched anew, which no later write can spoil. */
    private static final int CACHE_ATTEMPTS = 2;

    /** A run of one client's reads stays on one member, which costs less than to scatter it. */
    private static final int READS_PER_CHOICE = 32;

    private final Pipeline pipeline;
    private final LoopContext context;
    private final SessionLinks links;
    private final WriteTracker written;
    private final Consistency consistency;
    private @Nullable ShardRoute chosenFor;
    private int readsLeft;

    /** The link to the replica that gets the present run of reads; null if the master does. */
    private @Nullable BackendLink chosen;

    ReadRouter(Pipeline pipeline, LoopContext context, SessionLinks links, WriteTracker written) {
        this.pipeline = pipeline;
        this.context = context;
        this.links = links;
        this.written = written;
        consistency = context.policy().consistency();
    }

    /** Sends a read to the cache or a replica if one may answer, and says so. No write may be in flight. */
    boolean sendElsewhere(PendingRequest request) {
        if (request.spec.effect() != CommandSpec.Effect.READS
                || request.exclusive
                || links.isWatching()
                || links.isPrivate()) {
            return false;
        }
        ShardRoute route = context.backends().route(request.slot);
        return toCache(request, route) || toReplica(request, route);
    }

    private boolean toCache(PendingRequest request, ShardRoute route) {
        ReplyCache.Lookup lookup = request.cacheMisses >= CACHE_ATTEMPTS || request.attempts > 0
                ? null
                : context.cache().find(request.command, request.spec, links.profile(), route);
        if (lookup == null) {
            return false;
        }
        boolean weak = consistency == Consistency.Eventual || consistency == Consistency.ReadYourWrites;
        long since = weak ? withOwnWrites(context.batcher().now() - ProxyTimings.CACHE_CHECKED_WITHIN) : began(request);
        if (weak && !lookup.isCheckedSince(since)) {
            return false;
        }
        pipeline.markSent(request, requireNonNull(route.master()), PendingRequest.Source.CACHE);
        lookup.serve(since, new Exchange() {
            @Override
            public void replied(Reply reply) {
                request.replied(reply);
            }

            @Override
            public void lost() {
                request.cacheMisses++;
                pipeline.repeat(request);
            }
        });
        return true;
    }

    private boolean toReplica(PendingRequest request, ShardRoute route) {
        if (route.replicas().isEmpty()
                || consistency == Consistency.Master
                || (request.masterOnly && !route.replicasStandIn())) {
            return false;
        }
        BackendLink link = choose(route);
        if (link == null || (consistency == Consistency.Strong && route.master() == null)) {
            return false;
        }
        pipeline.markSent(request, link.backend(), PendingRequest.Source.REPLICA);
        if (consistency == Consistency.Strong) {
            new StrongReplicaRead(request, route, link).start(began(request));
        } else {
            request.transmit(link, null, request);
        }
        return true;
    }

    private @Nullable BackendLink choose(ShardRoute route) {
        if (route != chosenFor || --readsLeft <= 0 || (chosen != null && !chosen.isReady())) {
            // Every strong read waits for the master, so one that is short of CPU holds up all the replicas.
            boolean spareMaster = consistency == Consistency.Strong && route.needsMasterSpared();
            chosen = route.leastBusyReplica(links.profile(), freshSince(route), pipeline.now(), spareMaster);
            chosenFor = route;
            readsLeft = READS_PER_CHOICE;
        }
        return chosen;
    }

    /** A replica is within the lag limit if it is fresh at a later time. A master that is gone adds no lag. */
    private long freshSince(ShardRoute route) {
        long latest = route.isOrphaned()
                ? requireNonNull(route.master()).instance().answeredAt()
                : context.batcher().now();
        return withOwnWrites(latest - context.policy().maxLag());
    }

    private long withOwnWrites(long time) {
        return consistency == Consistency.ReadYourWrites ? Math.max(time, written.lastAt()) : time;
    }

    /** A strong read must see what was acknowledged before this time. */
    private long began(PendingRequest request) {
        return Math.max(request.arrivedAt, written.lastAt());
    }

    /** Sends any request that {@link #sendElsewhere} has left. A read that blocks cannot be repeated without loss. */
    void sendToMaster(PendingRequest request, BackendLink link) {
        ServerRefusal last = request.refusal;
        if (request.spec.readsData() && !request.blocking && request.member == null && context.mustConfirmMaster()) {
            pipeline.markSent(request, link.backend(), PendingRequest.Source.CONFIRMED_MASTER);
            request.transmit(link, last, new StrongMasterRead(request).start(link.backend(), began(request)));
        } else {
            pipeline.markSent(request, link.backend(), PendingRequest.Source.MASTER);
            request.transmit(link, last, request);
        }
    }

    /** The next read may go to another member. */
    void chooseAgain() {
        chosenFor = null;
    }
}
