package io.redisclusterplus.sync.cli;

import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.http.HttpEndpoints;
import io.redisclusterplus.sync.http.SyncMetrics;
import io.redisclusterplus.sync.member.Drain;
import io.redisclusterplus.sync.member.GroupToken;
import io.redisclusterplus.sync.member.Member;
import io.redisclusterplus.sync.rdma.Rdma;
import io.redisclusterplus.sync.source.Publisher;
import io.redisclusterplus.sync.transport.LinkServer;
import io.redisclusterplus.sync.transport.Subscribe;
import io.redisclusterplus.sync.transport.TableServer;
import io.redisclusterplus.sync.wave.Join;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Inquiry;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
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

    @Mixin
    private TableOptions table;

    @Mixin
    private SpoolOptions spool;

    @Override
    public Integer call() throws IOException {
        long tableBytes = table.tableBytes();
        GroupToken token = new GroupToken(groupUid, tokenFile);
        Rdma rdma = table.announceRdma(podIp);
        TableServer tables = new TableServer(rdma);
        Filler filler = new Filler(
                new Filler.Settings(
                        name,
                        redis,
                        token::login,
                        token::linkSecret,
                        listen.port(),
                        tableBytes,
                        spool.folder(),
                        spool.bytes()),
                rdma,
                tables);
        try (Publisher publisher =
                        new Publisher(new Publisher.Settings(redis, token::login, tableBytes, KEEP), rdma, tables);
                Member member = new Member(
                        new Member.Settings(podUid, redis, stateFolder, tableBytes), token, rdma, publisher, filler);
                LinkServer server = new LinkServer(listen, token::linkSecret)) {
            member.start();
            server.onAny(Set.of(Inquiry.class, Assignment.class), member::serve)
                    .on(Join.class, publisher::serve)
                    .on(Subscribe.class, tables::serve)
                    .start();
            Map<String, BooleanSupplier> checks = Map.of(
                    PodContract.READY_PATH,
                    member::ready,
                    PodContract.LIVE_PATH,
                    member::alive,
                    PodContract.DRAIN_PATH,
                    () -> Drain.await(member));
            try (HttpEndpoints endpoints = new HttpEndpoints(http, new SyncMetrics(publisher, tables), checks)) {
                LoggerFactory.getLogger(MemberCommand.class).info("Listening on {}", server.address());
                RcpSync.awaitSignal();
            }
        }
        return 0;
    }
}
