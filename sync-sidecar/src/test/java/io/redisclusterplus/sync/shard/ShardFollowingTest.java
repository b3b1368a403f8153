package io.redisclusterplus.sync.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.replica.MemberSnapshot;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.Slots;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(240)
class ShardFollowingTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");
    private static final int BACKLOG_KIB = 1000;

    @AutoClose
    private final RedisCluster cluster = new RedisCluster(
            1,
            GROUP.users(true).stream()
                    .map(user -> " --user " + String.join(" ", user.definition()))
                    .collect(Collectors.joining("", "--repl-backlog-size " + BACKLOG_KIB + "kb", ""))
                    .split(" "));

    private final RedisServer master = cluster.node(0);
    private final RedisServer replica = cluster.addReplicaOf(master);
    private final AtomicBoolean askedForAFill = new AtomicBoolean();
    private RoleContext context;
    private Assignment assignment;

    private ShardReconciler reconciler;

    @BeforeEach
    void breakTheLink(@TempDir Path folder) throws IOException {
        Address own = Address.parse(replica.address());
        GroupToken token = new GroupToken(GROUP.uid(), Files.writeString(folder.resolve("token"), GROUP.token()), null);
        context = RoleContext.of(
                MonotonicClock.SYSTEM,
                RedisConnector.SOCKETS,
                Threads.PLATFORM,
                own,
                token,
                StateFile.at(folder.resolve("member.json")));
        CopyKeeper copies = new CopyKeeper(context.clock(), context.redis(), null, null, null);
        ShardStartup start = new ShardStartup(
                context,
                new StartGate(folder, Clock.systemUTC()),
                new DataFolder(folder, own, false, false),
                (order, progress, target) -> askedForAFill.set(true),
                copies);
        reconciler = new ShardReconciler(context, start, copies, ConfirmingRelay::new);
        assignment = Assignment.to(
                        "pod", 1, new Assignment.Tuning(TransportPolicy.AUTO, 2, List.of(), Map.of(), null, null))
                .master(new Assignment.Master(
                        Address.parse(master.address()), PodContract.NOWHERE, master.info("run_id"), 1, null))
                .source(PodContract.NOWHERE)
                .shard(new ShardOrder(List.of(), null, null, null, Slots.NONE, 0, null))
                .build();
        turn();
        master.run(jedis -> Clients.command(jedis, "CLIENT", "KILL", "TYPE", "replica"));
        Eventually.holds(
                "the link to break", () -> replica.info("master_link_status").equals("down"));
    }

    @AfterEach
    void hangUp() {
        context.follower().fills().close();
        context.follower().connection().close();
        context.redis().close();
    }

    private MemberSnapshot turn() throws IOException {
        return reconciler.reconcile(assignment, context.redis().info(), OptionalLong.empty());
    }

    private void write(int percentOfBacklog) {
        master.run(jedis -> jedis.set("key", "x".repeat(BACKLOG_KIB * 1024 / 100 * percentOfBacklog)));
    }

    private long refusedLogins() {
        return Info.parse(master.ask(jedis -> jedis.info("commandstats")))
                .parts("cmdstat_auth")
                .number("failed_calls");
    }

    @Test
    void aReplicaWellWithinTheBacklogContinues() {
        write(60);

        Eventually.holds("the link", () -> turn().info().linkUp());

        assertThat(askedForAFill).isFalse();
        assertThat(master.count("sync_full")).isEqualTo(1);
    }

    @Test
    void aReplicaNearTheEndOfTheBacklogIsFilledAndDoesNotForkItsMasterByItself() {
        write(95);
        Eventually.holds("a look at the master", () -> turn().seesMaster());
        // The master moves past before Redis has asked.
        write(50);
        long refused = refusedLogins();

        Eventually.holds(
                "Redis's next try",
                () -> refusedLogins() > refused
                        || replica.info("master_link_status").equals("up"));

        assertThat(master.count("sync_full")).isEqualTo(1);
        Eventually.holds("a fill, whose fork the source must admit", askedForAFill::get);
    }
}
