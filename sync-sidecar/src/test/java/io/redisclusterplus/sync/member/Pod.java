package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.rdma.Rdma;
import io.redisclusterplus.sync.source.Publisher;
import io.redisclusterplus.sync.transport.LinkServer;
import io.redisclusterplus.sync.transport.Subscribe;
import io.redisclusterplus.sync.transport.TableServer;
import io.redisclusterplus.sync.wave.Join;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.Inquiry;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** A real Redis, booted as the operator boots it, and a member beside it in this process. */
final class Pod implements AutoCloseable {
    static final String PASSWORD_HASH = "5e884898da28047151d0e56f8dc6292773603d0d6aabbdd62a11ef721d1542d8";
    private static final Rdma NO_RDMA = new Rdma.Unavailable("no device");
    private static final long TABLE = 64 << 20;

    final RedisServer redis;
    final Path tokenFile;
    Publisher publisher;

    private final String uid = UUID.randomUUID().toString();
    private final GroupIdentity group;
    private final Path folder;
    private final Address link = new Address("127.0.0.1", RedisServer.freePort());
    private Member member;
    private LinkServer server;

    Pod(GroupIdentity group, Path parent) throws IOException {
        this.group = group;
        folder = Files.createTempDirectory(parent, "pod");
        tokenFile = Files.writeString(folder.resolve("token"), group.token());
        redis = RedisServer.withPassword(
                "password",
                ("--replicaof 127.0.0.1 1 --replica-serve-stale-data no"
                                + " --repl-backlog-size 1mb --repl-ping-replica-period 3600 --user " + group.redisUser()
                                + " on >" + group.token() + " ~* &* +@all")
                        .split(" "));
        startSidecar();
    }

    void startSidecar() throws IOException {
        Address address = Address.parse(redis.address());
        GroupToken token = new GroupToken(group.uid(), tokenFile);
        TableServer tables = new TableServer(NO_RDMA);
        publisher = new Publisher(new Publisher.Settings(address, token::login, TABLE, Duration.ZERO), NO_RDMA, tables);
        Filler filler = new Filler(
                new Filler.Settings(uid, address, token::login, token::linkSecret, link.port(), TABLE, folder, 1 << 30),
                NO_RDMA,
                tables);
        member = new Member(new Member.Settings(uid, address, folder, TABLE), token, NO_RDMA, publisher, filler);
        member.start();
        server = new LinkServer(link, token::linkSecret)
                .onAny(Set.of(Inquiry.class, Assignment.class), member::serve)
                .on(Join.class, publisher::serve)
                .on(Subscribe.class, tables::serve)
                .start();
    }

    void stopSidecar() throws IOException {
        member.close();
        server.close();
        publisher.close();
    }

    Assignment.Master asMaster(long term) {
        return new Assignment.Master(Address.parse(redis.address()), link, redis.info("run_id"), term);
    }

    Assignment assignment(long epoch, Assignment.Master master, Pod source, Map<String, String> settings) {
        return new Assignment(
                uid,
                epoch,
                master,
                null,
                List.of(),
                false,
                false,
                source == null ? null : source.link,
                1,
                tuning(settings));
    }

    private static Assignment.Tuning tuning(Map<String, String> settings) {
        return new Assignment.Tuning(TransportPolicy.AUTO, 2, PASSWORD_HASH, settings);
    }

    String voteUser() {
        return PodContract.VOTE_PREFIX + uid;
    }

    /** Assigns with that master's voters, of which this pod may be one. */
    void assignVoters(long epoch, Assignment.Master master, Pod... voters) throws IOException {
        String vote = List.of(voters).contains(this) ? voteUser() : null;
        List<String> users = Stream.of(voters).map(Pod::voteUser).toList();
        send(new Assignment(uid, epoch, master, vote, users, false, false, master.sidecar(), 1, tuning(Map.of())));
    }

    void assign(long epoch, Assignment.Master master, Pod source) throws IOException {
        send(assignment(epoch, master, source, Map.of()));
    }

    MemberReport send(Record request) throws IOException {
        try (Link operator = Link.open("the member", link, group.linkSecret(), Duration.ofSeconds(30))) {
            return operator.ask(request, MemberReport.class);
        }
    }

    /** As the operator sees it, which also tells the member that the operator is there. */
    MemberReport inquire() throws IOException {
        return send(new Inquiry(uid));
    }

    MemberReport report() {
        return member.report();
    }

    void awaitReady(boolean ready) {
        Eventually.holds("ready to be " + ready, () -> member.ready() == ready);
    }

    /** Waits until the member has carried an assignment out on the present Redis process. */
    void awaitSettled() {
        String runId = redis.info("run_id");
        Eventually.holds("the member to see its Redis", () -> {
            MemberReport report = report();
            return report.assignment() != null
                    && report.redis() != null
                    && report.redis().runId().equals(runId);
        });
    }

    @Override
    public void close() throws IOException {
        stopSidecar();
        redis.close();
    }
}
