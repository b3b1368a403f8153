package io.redisclusterplus.sync.cli;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.server.HttpResponse;
import io.redisclusterplus.server.MonitoringServer;
import io.redisclusterplus.sync.agent.MemberAgent;
import io.redisclusterplus.sync.agent.PreStopHook;
import io.redisclusterplus.sync.agent.SelfTermination;
import io.redisclusterplus.sync.agent.Sidecar;
import io.redisclusterplus.sync.agent.SyncMetrics;
import io.redisclusterplus.sync.memory.CgroupReader;
import io.redisclusterplus.sync.memory.ForkGuard;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.shard.DataFolder;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.sync.volume.Volume;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code rcp-sync member}. */
@Command(name = "member", description = "Runs as the sidecar of a RedisClusterPlus pod. The operator starts it.")
final class MemberCommand implements Callable<Integer> {
    /** Pods of one scale-out start within seconds of each other, and a table that is gone costs another fork. */
    private static final Duration KEEP = Duration.ofSeconds(20);

    @Option(names = "--name", required = true, description = "The pod's name.")
    private String name;

    @Option(names = "--pod-uid", paramLabel = "UID", required = true, description = "The pod's uid.")
    private String podUid;

    @Option(names = "--pod-ip", paramLabel = "IP", description = "The pod's first address.")
    private @Nullable String podIp;

    @Option(names = "--group-uid", paramLabel = "UID", required = true, description = "The resource's uid.")
    private String groupUid;

    @Option(names = "--token-file", paramLabel = "FILE", required = true, description = "Holds the group's token.")
    private Path tokenFile;

    @Option(names = "--state-dir", paramLabel = "DIR", required = true, description = "Outlasts this process.")
    private Path stateFolder;

    @Option(
            names = "--redis",
            paramLabel = "H:P",
            defaultValue = "127.0.0.1:" + PodContract.REDIS_PORT,
            description = "The pod's Redis.")
    private Address redis;

    @Option(
            names = "--listen",
            paramLabel = "H:P",
            defaultValue = "0.0.0.0:" + PodContract.LINK_PORT,
            description = "Where the operator and other members connect.")
    private Address listen;

    @Option(
            names = "--http",
            paramLabel = "H:P",
            defaultValue = "0.0.0.0:" + PodContract.HTTP_PORT,
            description = "Where to serve health checks and metrics.")
    private Address http;

    @Option(names = "--tls-dir", paramLabel = "DIR", description = "Holds tls.crt, tls.key and ca.crt.")
    private @Nullable Path tlsFolder;

    @Option(names = "--data-dir", paramLabel = "DIR", description = "Redis's volume, if it has one.")
    private @Nullable Path dataFolder;

    @Option(
            names = "--shard-dir",
            paramLabel = "DIR",
            description = "Redis is in cluster mode, and starts from this folder.")
    private @Nullable Path shardFolder;

    @Option(names = "--aof", description = "Redis keeps an AOF there, not an RDB file.")
    private boolean aof;

    @Option(names = "--group-born", paramLabel = "SECONDS", description = "When the resource was created.")
    private long born;

    @Option(
            names = "--redis-memory-limit",
            paramLabel = "BYTES",
            defaultValue = "${env:" + PodContract.REDIS_MEMORY_LIMIT + ":-0}",
            description = "The limit of Redis's container at its start.")
    private long redisMemoryLimit;

    @Mixin
    private TableOptions table;

    @Mixin
    private SpoolOptions spool;

    @Override
    public Integer call() throws IOException {
        Tls tls = tlsFolder == null ? null : Tls.in(tlsFolder);
        GroupToken token = new GroupToken(groupUid, tokenFile, tls);
        StartGate gate = new StartGate(Path.of(PodContract.GATE_FOLDER), Clock.systemUTC());
        MemberAgent.Settings member = new MemberAgent.Settings(
                podUid,
                redis,
                stateFolder,
                table.tableBytes(),
                dataFolder == null ? null : new MemberAgent.Storage(dataFolder, new Volume.Settings(aof, born), gate),
                shardFolder == null
                        ? null
                        : new MemberAgent.Sharded(
                                gate,
                                new DataFolder(
                                        shardFolder,
                                        new Address(requireNonNullElse(podIp, redis.host()), redis.port()),
                                        dataFolder != null,
                                        aof)));
        ForkGuard forks = new ForkGuard(new CgroupReader(Path.of(PodContract.MEMORY_FOLDER)), redisMemoryLimit);
        try (Sidecar sidecar = new Sidecar(
                        new Sidecar.Settings(
                                name, member, listen, KEEP, spool.limits(member.tableBytes(), forks::limit)),
                        token,
                        table.announceRdma(podIp),
                        forks);
                MonitoringServer endpoints =
                        new SyncMetrics(sidecar.publisher(), sidecar.tables(), redis, token::login).server(http, tls)) {
            endpoints
                    .route(
                            PodContract.READY_PATH,
                            request -> HttpResponse.check(sidecar.member().ready()))
                    .route(
                            PodContract.LIVE_PATH,
                            request -> HttpResponse.check(sidecar.member().alive()))
                    .longPoll(
                            PodContract.DRAIN_PATH,
                            request -> request.has(PodContract.GROUP_HEADER, groupUid),
                            request -> HttpResponse.check(PreStopHook.await(sidecar.member())))
                    .start();
            LoggerFactory.getLogger(MemberCommand.class).info("Listening on {}", sidecar.address());
            if (!SelfTermination.await(
                    sidecar.member(), new Redis(redis, token::localLogin, SidecarTimings.REDIS_TIMEOUT))) {
                RcpSync.awaitSignal();
            }
        }
        return 0;
    }
}
