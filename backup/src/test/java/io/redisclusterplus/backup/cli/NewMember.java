package io.redisclusterplus.backup.cli;

import io.redisclusterplus.sync.agent.MemberAgent;
import io.redisclusterplus.sync.agent.Sidecar;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.memory.CgroupReader;
import io.redisclusterplus.sync.memory.ForkGuard;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.AssignmentBuilder;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The real sidecar of a new group's first member, and what the operator tells it. */
final class NewMember implements AutoCloseable {
    private static final OperatorKey OPERATOR = OperatorKey.generate();

    private final MemberAgent.Settings settings;
    private final Path secret;
    private final boolean tls;
    private Sidecar sidecar;

    NewMember(Address redis, Path state, MemberAgent.Sharded sharded, Path secret) throws IOException {
        settings = new MemberAgent.Settings("pod", redis, state, 8 << 20, null, sharded);
        this.secret = secret;
        tls = Files.exists(secret.resolve("tls.crt"));
        Files.writeString(secret.resolve(PodContract.OPERATOR_PUBLIC_KEY), OPERATOR.publicKey());
        start();
    }

    void start() throws IOException {
        Path state = settings.stateFolder();
        sidecar = new Sidecar(
                new Sidecar.Settings(
                        "g-0",
                        settings,
                        new Address("127.0.0.1", 0),
                        Duration.ZERO,
                        new Filler.Limits(settings.tableBytes(), state, 1 << 20, () -> 0)),
                new GroupToken(BackupFixture.GROUP.uid(), secret.resolve("token"), tls ? Tls.in(secret) : null),
                new Rdma.Unavailable("no device"),
                new ForkGuard(new CgroupReader(state), 0));
    }

    Address address() {
        return sidecar.address();
    }

    MemberReport report() {
        return sidecar.member().report();
    }

    /** It evicts, so that data which does not fit would be lost in silence. */
    void assign(long epoch, long maxmemory, UnaryOperator<AssignmentBuilder> more) throws IOException {
        Assignment.Tuning tuning = new Assignment.Tuning(
                TransportPolicy.TCP,
                10,
                List.of(RedisUser.withPassword("default", "clients", "~* &* +@all")),
                Map.of("maxmemory-policy", "allkeys-lru"),
                null,
                new Assignment.Maxmemory(maxmemory, maxmemory, "basis " + maxmemory, false));
        Assignment assignment = more.apply(Assignment.to("pod", epoch, tuning)).build();
        try (Link link =
                Link.open("the sidecar", address(), BackupFixture.GROUP.linkSecret(), tls, Duration.ofMinutes(1))) {
            link.send(OPERATOR.prove(link));
            link.ask(assignment, MemberReport.class);
        }
        Eventually.holds("the member to take it up", () -> assignment.equals(report().assignment()));
    }

    @Override
    public void close() throws IOException {
        sidecar.close();
    }
}
