package io.redisclusterplus.sync.agent;

import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.source.Publisher;
import io.redisclusterplus.sync.fill.transport.LinkServer;
import io.redisclusterplus.sync.fill.transport.Subscribe;
import io.redisclusterplus.sync.fill.transport.TableServer;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.sync.memory.ForkGuard;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.settings.LiveSettings;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.BackupLoad;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Inquiry;
import io.redisclusterplus.wire.OperatorKey;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Supplier;

/** A {@link MemberAgent} with everything that it serves on its link. */
public final class Sidecar implements AutoCloseable {
    private final TableServer tables;
    private final Publisher publisher;
    private final ForkGuard forks;
    private final MemberAgent member;
    private final LinkServer server;

    /**
     * What a pod tells its sidecar.
     *
     * @param keep how long a table that nobody reads waits for late joiners
     */
    public record Settings(
            String name, MemberAgent.Settings member, Address listen, Duration keep, Filler.Limits limits) {}

    /** It takes {@code forks} over. */
    public Sidecar(Settings settings, GroupToken token, Rdma rdma, ForkGuard forks) throws IOException {
        this.forks = forks;
        Address redis = settings.member().redis();
        long tableBytes = settings.member().tableBytes();
        RoleContext context = RoleContext.of(
                MonotonicClock.SYSTEM,
                RedisConnector.SOCKETS,
                Threads.PLATFORM,
                redis,
                token,
                StateFile.at(settings.member().stateFolder().resolve("member.json")));
        LiveSettings live = context.upkeep().settings();
        Supplier<FailoverTimeout> timeout = context.stateStore()::timeout;
        server = new LinkServer(settings.listen(), token::linkSecret)
                .accepting(token::linkSecrets)
                .encrypted(token.tls())
                .timedBy(timeout);
        tables = new TableServer(rdma, timeout);
        publisher = new Publisher(
                new Publisher.Settings(redis, live, token::login, tableBytes, settings.keep(), timeout, forks::admit),
                rdma,
                tables);
        Filler filler = new Filler(
                new Filler.Settings(
                        settings.name(),
                        redis,
                        live,
                        new Filler.Logins(token::login, token::replicationLogin, token::linkSecret),
                        server.address().port(),
                        settings.limits()),
                rdma,
                tables);
        member = new MemberAgent(
                settings.member(), context, new MemberAgent.TableSource(publisher, rdma, tableBytes, forks), filler);
        member.start();
        OperatorLink operator = new OperatorLink(settings.member().podUid(), token, member);
        server.on(OperatorKey.Proof.class, operator::serveOperator)
                .on(Inquiry.class, operator::serveAnyMember)
                .on(Join.class, publisher::serve)
                .on(Subscribe.class, tables::serve)
                .on(BackupLoad.class, member.loader())
                .start();
    }

    public MemberAgent member() {
        return member;
    }

    public Publisher publisher() {
        return publisher;
    }

    public TableServer tables() {
        return tables;
    }

    public Address address() {
        return server.address();
    }

    @Override
    public void close() throws IOException {
        try (forks;
                publisher;
                server) {
            member.close();
        }
    }
}
