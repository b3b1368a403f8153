package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.ShardRoute;
import io.redisclusterplus.proxy.topology.RedisInstance;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The masters that took one client's writes since it was last told how safe those are. */
public final class UnreportedWrites {
    private final Backends backends;
    private final List<Backend> masters = new ArrayList<>(0);
    private boolean reported;

    UnreportedWrites(Backends backends) {
        this.backends = backends;
    }

    void note(Backend master) {
        if (reported) {
            reported = false;
            masters.clear();
        }
        if (masters.isEmpty() || master != masters.getLast()) {
            masters.removeIf(other -> other == master || (!other.isMaster() && masters.size() > 1024));
            masters.add(master);
        }
    }

    /** The next write starts a new list. */
    public void markReported() {
        reported = true;
    }

    /** Whether one of these masters has been replaced, and its writes met that fate. */
    public boolean any(RedisInstance.WriteFate writeFate) {
        return masters.stream()
                .anyMatch(master -> !master.isMaster() && master.instance().writeFate() == writeFate);
    }

    /** The shards that were written to, or all if that is not known. */
    public Stream<ShardRoute> routes() {
        boolean known = !masters.isEmpty() && masters.stream().allMatch(Backend::isMaster);
        return backends.routes().stream().filter(route -> !known || masters.contains(route.master()));
    }
}
