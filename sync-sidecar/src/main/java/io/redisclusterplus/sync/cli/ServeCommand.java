package io.redisclusterplus.sync.cli;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.server.MonitoringServer;
import io.redisclusterplus.sync.agent.SyncMetrics;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.source.Publisher;
import io.redisclusterplus.sync.fill.table.BlockWriter;
import io.redisclusterplus.sync.fill.transport.LinkServer;
import io.redisclusterplus.sync.fill.transport.Subscribe;
import io.redisclusterplus.sync.fill.transport.TableServer;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.sync.settings.LiveSettings;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code rcp-sync serve}. */
@Command(
        name = "serve",
        description =
                "Publishes a Redis's data to pullers, until it is stopped. The Redis may be a master or a replica.",
        footer = "%nExample:%n  rcp-sync serve --redis 127.0.0.1:6379 --listen 0.0.0.0:7379")
final class ServeCommand implements Callable<Integer> {
    @Option(names = "--redis", paramLabel = "H:P", required = true, description = "The Redis to publish.")
    private Address redis;

    @Option(names = "--listen", paramLabel = "H:P", required = true, description = "Where pullers connect.")
    private Address listen;

    @Option(
            names = "--keep",
            paramLabel = "SECONDS",
            defaultValue = "10",
            description = "How long a table that nobody reads waits for late pullers.")
    private int keepSeconds;

    @Option(names = "--metrics", paramLabel = "H:P", description = "Where to serve Prometheus metrics, at /metrics.")
    private @Nullable Address metrics;

    @Mixin
    private TableOptions table;

    @Mixin
    private LoginOptions loginOptions;

    @Override
    public Integer call() throws IOException {
        Logger log = LoggerFactory.getLogger(ServeCommand.class);
        Login login = loginOptions.login();
        Publisher.Settings settings = new Publisher.Settings(
                redis,
                new LiveSettings(new SettingsWriter()),
                () -> login,
                table.tableBytes(),
                Duration.ofSeconds(keepSeconds),
                () -> FailoverTimeout.DEFAULT,
                () -> {});
        checkRedis(login);
        BlockWriter.warmUp();
        Rdma rdma = table.announceRdma(null);
        TableServer tables = new TableServer(rdma, () -> FailoverTimeout.DEFAULT);
        try (Publisher publisher = new Publisher(settings, rdma, tables);
                MonitoringServer http = metrics == null
                        ? null
                        : new SyncMetrics(publisher, tables, redis, () -> login)
                                .server(metrics, login.tls())
                                .start();
                LinkServer server = new LinkServer(listen, login::password)) {
            server.encrypted(login.tls())
                    .on(Join.class, publisher::serve)
                    .on(Subscribe.class, tables::serve)
                    .start();
            log.info("Listening on {} for pullers of {}", server.address(), redis);
            if (login.password().isEmpty() && !listen.resolve().getAddress().isLoopbackAddress()) {
                log.warn("There is no password, so anyone who reaches {} can read all the data", server.address());
            }
            RcpSync.awaitSignal();
        }
        return 0;
    }

    /** Proves that Redis is there and takes the login, before any puller depends on it. */
    private void checkRedis(Login login) throws IOException {
        try (Redis probe = new Redis(redis, login)) {
            if (probe.info("cluster").inCluster()) {
                throw new IOException("Redis at " + redis + " is in cluster mode, which rcp-sync does not support");
            }
        }
    }
}
