package io.redisclusterplus.proxy.server;

import io.redisclusterplus.proxy.connection.ClientTls;
import io.redisclusterplus.proxy.connection.Guests;
import io.redisclusterplus.proxy.routing.RoutingPolicy;
import io.redisclusterplus.proxy.topology.BackendAccess;
import io.redisclusterplus.wire.Address;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a proxy runs.
 *
 * @param passwordMayChange if not, a refused login ends the start
 */
public record ProxySettings(
        Listener listener,
        Sentinel sentinel,
        BackendAccess access,
        boolean passwordMayChange,
        RoutingPolicy policy,
        Monitoring monitoring,
        Shutdown shutdown) {
    /** Towards clients. {@code tls} is null for plain TCP. */
    public record Listener(
            Address address,
            int threads,
            int maxClients,
            Guests.Limits guests,
            @Nullable ClientTls tls) {}

    /** For clients that look for a Sentinel. {@code listen} is a port for them alone. */
    public record Sentinel(
            @Nullable Address listen,
            List<String> masterNames,
            @Nullable Address announced) {}

    /** {@code namedKeys} is how many of the hottest keys the metrics name. */
    public record Monitoring(@Nullable Address http, int namedKeys) {}

    /** {@code handoverSocket} is where a successor on this host finds this process. */
    public record Shutdown(@Nullable Path handoverSocket, Duration drainDelay, Duration drainTimeout) {}
}
