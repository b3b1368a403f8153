package io.redisclusterplus.proxy.server;

import io.redisclusterplus.proxy.routing.Policy;
import io.redisclusterplus.proxy.topology.Access;
import io.redisclusterplus.wire.Address;
import java.nio.file.Path;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * How a proxy runs.
 *
 * @param passwordMayChange if not, a refused login ends the start
 * @param tls towards clients; null for plain TCP
 * @param namedKeys how many of the hottest keys the metrics name
 * @param handoverSocket where a successor on this host finds this process
 */
public record Settings(
        Address listen,
        Access access,
        boolean passwordMayChange,
        Policy policy,
        int threads,
        int maxClients,
        @Nullable SSLContext tls,
        @Nullable Address http,
        int namedKeys,
        @Nullable Path handoverSocket,
        Duration drainDelay,
        Duration drainTimeout) {}
