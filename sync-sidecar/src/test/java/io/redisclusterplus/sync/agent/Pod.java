package io.redisclusterplus.sync.agent;

import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.source.Publisher;
import io.redisclusterplus.sync.memory.CgroupReader;
import io.redisclusterplus.sync.memory.ForkGuard;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.sync.volume.Volume;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.AssignmentBuilder;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.Inquiry;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real Redis, booted as the operator boots it, and a sidecar beside it in this process. */
final class Pod implements AutoCloseable {
    static final RedisUser DEFAULT_USER = RedisUser.withPassword("default", "password", "~* &* +@all");
    static final OperatorKey OPERATOR = OperatorKey.generate();
    private static final Rdma NO_RDMA = new Rdma.Unavailable("no device");
    private static final long TABLE = 64 << 20;

    final RedisServer redis;
    final Path tokenFile;
    final String uid = UUID.randomUUID().toString();
    final Address link = new Address("127.0.0.1", Ports.free());
    Publisher publisher;
    long born = 1000;

    /** RDB, AOF or null. A change takes effect with the next power cycle. */
    String storage;

    FailoverTimeout timeout = FailoverTimeout.DEFAULT;

    TransportPolicy transport = TransportPolicy.AUTO;

    /** Those that go with its voters. */
    Map<String, String> settings = Map.of();

    /** Where the sidecars and the other members reach its Redis. */
    Address address;

    private final GroupIdentity group;
    final Path folder;
    private final Path certificates;
    private Sidecar sidecar;
    private Assignment last;

    Pod(GroupIdentity group, Path parent) throws IOException {
        this(group, parent, null, null);
    }

    /** {@code storage} is RDB, AOF or null. {@code atStart} has more settings, such as {@code --io-threads 4}. */
    Pod(GroupIdentity group, Path parent, Path certificates, String storage, String... atStart) throws IOException {
        this.group = group;
        this.certificates = certificates;
        this.storage = storage;
        folder = Files.createTempDirectory(parent, "pod");
        tokenFile = Files.writeString(folder.resolve("token"), group.token());
        secret(PodContract.OPERATOR_PUBLIC_KEY, OPERATOR.publicKey());
        for (String name :
                List.of(PodContract.IMPORT_USER, PodContract.IMPORT_PASSWORD, PodContract.IMPORT_AUTHORITY)) {
            secret(name, "");
        }
        String[] settings = ("--replicaof 127.0.0.1 1 --replica-serve-stale-data no --repl-backlog-size 1mb"
                        + " --repl-ping-replica-period 3600 --appendonly " + ("AOF".equals(storage) ? "yes" : "no")
                        + Stream.of(atStart).map(setting -> " " + setting).collect(Collectors.joining())
                        + group.users().stream()
                                .map(user -> " --user " + String.join(" ", user.definition()))
                                .collect(Collectors.joining()))
                .split(" ");
        redis = RedisServer.withPassword(
                "password", certificates == null ? settings : RedisServer.overTls(certificates, settings));
        address = Address.parse(redis.address());
        startSidecar();
    }

    void secret(String name, String value) throws IOException {
        Files.writeString(folder.resolve(name), value);
    }

    void startSidecar() throws IOException {
        MemberAgent.Storage volume = storage == null
                ? null
                : new MemberAgent.Storage(
                        redis.folder(),
                        new Volume.Settings(storage.equals("AOF"), born),
                        new StartGate(folder, Clock.systemUTC()));
        MemberAgent.Settings member = new MemberAgent.Settings(uid, address, folder, TABLE, volume, null);
        GroupToken token = new GroupToken(group.uid(), tokenFile, certificates == null ? null : Tls.in(certificates));
        sidecar = new Sidecar(
                new Sidecar.Settings(
                        uid,
                        member,
                        link,
                        Duration.ZERO,
                        new Filler.Limits(member.tableBytes(), folder, 1 << 30, () -> 0)),
                token,
                NO_RDMA,
                new ForkGuard(new CgroupReader(folder), 0));
        publisher = sidecar.publisher();
    }

    void stopSidecar() throws IOException {
        sidecar.close();
        // A listener keeps its port until the thread that accepts on it has woken.
        Eventually.waiting("the link's port").ignoreExceptions().until(() -> {
            new ServerSocket(link.port(), 1, InetAddress.getLoopbackAddress()).close();
            return true;
        });
    }

    /** What is done to a volume while its pod is off. */
    interface Change {
        void to(Path volume) throws IOException;
    }

    /** Loses all but the volume. */
    void powerCycle() throws IOException {
        powerCycle(volume -> {});
    }

    /** With a volume, Redis starts as its gate has it start. */
    void powerCycle(Change change) throws IOException {
        stopSidecar();
        Files.deleteIfExists(folder.resolve("member.json"));
        redis.kill();
        change.to(redis.folder());
        Path waiting = Files.createFile(folder.resolve("waiting"));
        Path go = folder.resolve("go");
        startSidecar();
        Eventually.holds("the gate to open", () -> storage == null || Files.exists(go));
        redis.restart("--appendonly", storage == null ? "no" : Files.readString(go));
        Files.delete(waiting);
        Files.deleteIfExists(go);
    }

    Assignment.Master asMaster(long term) {
        return following(term, null);
    }

    Assignment.Master following(long term, Assignment.Upstream upstream) {
        return new Assignment.Master(address, link, redis.info("run_id"), term, upstream);
    }

    Assignment assignment(
            long epoch, Assignment.Master master, Pod source, Map<String, String> settings, RedisUser... users) {
        return Assignment.to(uid, epoch, tuning(settings, users))
                .master(master)
                .source(source == null ? null : source.link)
                .build();
    }

    /** Sends its last assignment again, with or without the order to make room at maxclients. */
    void makeRoom(boolean needed) throws IOException {
        send(Assignment.to(uid, last.epoch(), last.tuning())
                .master(last.master())
                .vote(last.vote())
                .voters(last.voters())
                .source(last.source())
                .makeRoom(needed)
                .build());
    }

    /** An assignment that names no master, and can be given an order. */
    AssignmentBuilder vacancy(long epoch) {
        return Assignment.to(uid, epoch, tuning(settings));
    }

    private Assignment.Tuning tuning(Map<String, String> settings, RedisUser... users) {
        return new Assignment.Tuning(
                transport,
                2,
                users.length == 0 ? List.of(DEFAULT_USER) : List.of(users),
                settings,
                timeout.unlessDefault(),
                null);
    }

    String voteUser() {
        return PodContract.VOTE_PREFIX + uid;
    }

    /** Assigns with that master's voters, of which this pod may be one. */
    void assignVoters(long epoch, Assignment.Master master, Pod... voters) throws IOException {
        String vote = List.of(voters).contains(this) ? voteUser() : null;
        List<String> users = Stream.of(voters).map(Pod::voteUser).toList();
        send(Assignment.to(uid, epoch, tuning(settings))
                .master(master)
                .vote(vote)
                .voters(users)
                .source(master.sidecar())
                .build());
    }

    void assign(long epoch, Assignment.Master master, Pod source) throws IOException {
        send(assignment(epoch, master, source, Map.of()));
    }

    /** As any member of the group can. */
    Link open() throws IOException {
        return Link.open("the member", link, group.linkSecret(), certificates != null, Duration.ofSeconds(30));
    }

    MemberReport send(Record request) throws IOException {
        last = request instanceof Assignment assignment ? assignment : last;
        try (Link operator = open()) {
            operator.send(OPERATOR.prove(operator));
            return operator.ask(request, MemberReport.class);
        }
    }

    /** As the operator sees it, which also tells the member that the operator is there. */
    MemberReport inquire() throws IOException {
        return send(new Inquiry(uid));
    }

    MemberReport report() {
        return sidecar.member().report();
    }

    /** As the sidecar's command does at its start. */
    boolean awaitSelfTermination() throws IOException {
        GroupToken token = new GroupToken(group.uid(), tokenFile, null);
        return SelfTermination.await(sidecar.member(), new Redis(address, token.login()));
    }

    void awaitReady(boolean ready) {
        Eventually.holds("ready to be " + ready, () -> sidecar.member().ready() == ready);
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
