package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.MemberReport.Vote;
import io.redisclusterplus.wire.Vitals;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.args.ClientPauseMode;

/** The fence closes no client and refuses no write that plain Redis would take. No operator is there to help. */
class FenceHarmTest extends VotedMaster {

    @Test
    void aVoterThatCrashesStopsNoWrite() throws IOException {
        voter.stopSidecar();
        try {
            assertWritesGoOn(client());
        } finally {
            voter.startSidecar();
        }
    }

    @Test
    void aVoterThatIsSilentOnlyHoldsWritesUntilItIsDropped() throws IOException {
        Socket client = rawClient();
        way.stallAfter(0);
        Eventually.holds(
                "the write lease to be missed", () -> master.inquire().vitals().refusal() == Vitals.Refusal.LEASE);
        send(client, "SET k w");

        master.assignVoters(2, direct);

        assertThat(answerOn(client)).isEqualTo("+OK");
        assertWritesGoOn(client());
    }

    @Test
    void slowCommandsAndLongScriptsOnlyMakeOthersWaitAndLeaveNoTrace() {
        Jedis bystander = client();
        Jedis caller = client();
        caller.aclLogReset();

        Clients.command(caller, "DEBUG", "SLEEP", "4");
        assertThat(bystander.set("k", "w")).isEqualTo("OK");
        assertThat(caller.eval("local start = redis.call('TIME')[1]"
                        + " repeat until redis.call('TIME')[1] - start > 6 return 'done'"))
                .as("long enough for BUSY")
                .isEqualTo("done");
        assertThat(bystander.set("k", "x")).isEqualTo("OK");

        assertThat(bystander.keys("*")).containsExactly("k");
        assertThat(bystander.aclLog()).isEmpty();
    }

    @Test
    void aClientThatRepeatsASlowReadStopsNeitherWritesNorTheReplica() {
        Jedis writer = client();
        keep(jedis -> Clients.command(jedis, "DEBUG", "SLEEP", "0.8"));

        assertWritesGoOn(writer);
        assertWritesGoOn(writer);

        voter.awaitReady(true);
    }

    @Test
    void aFreezeOrAStalledDiskWithNoSuccessorClosesNobody() throws Exception {
        Jedis client = client();
        client.ping();

        freezeMaster();
        awaitVote(Vote.State.LAPSED);
        thawMaster();
        assertThat(client.set("k", "w")).isEqualTo("OK");

        assertWritesGoOn(client);
        try (AutoCloseable stall = StalledDisk.of(master.redis)) {
            awaitVote(Vote.State.LAPSED);
            Waits.sleep(StalledDisk.BEYOND_THE_LEASE);
        }
        assertThat(client.set("k", "x")).isEqualTo("OK");
    }

    @Test
    void aClientsOwnPauseIsLeftToRunOut() {
        Jedis client = client();
        long before = Long.parseLong(client.time().getFirst());

        client.clientPause(4000, ClientPauseMode.WRITE);

        assertThat(client.set("k", "w")).isEqualTo("OK");
        assertThat(Long.parseLong(client.time().getFirst())).isGreaterThanOrEqualTo(before + 4);
    }

    /** Takes every place that comes free, as a leaking application does. */
    private void leakUpToMaxClients() throws IOException {
        for (Pod pod : List.of(master, voter)) {
            pod.settings = Map.of("maxclients", "40");
            pod.assignVoters(1, pod == master ? direct : byTheLink, voter);
        }
        Eventually.holds("the limit", () -> master.redis.setting("maxclients").equals("40"));
        Thread leak = Thread.ofPlatform().daemon().start(() -> {
            for (int kept = 0;
                    kept < 200 && !Thread.currentThread().isInterrupted();
                    LockSupport.parkNanos(1_000_000)) {
                kept += leakOne() ? 1 : 0;
            }
        });
        untilTheEnd(leak::interrupt);
        Eventually.holds("it to be reported", () -> master.report().vitals().atMaxClients());
    }

    private boolean leakOne() {
        try {
            Socket socket = new Socket("127.0.0.1", master.redis.port());
            send(socket, "AUTH password");
            if (answerOn(socket).equals("+OK")) {
                return untilTheEnd(socket).isConnected();
            }
            socket.close();
        } catch (IOException e) {
            // Turned away.
        }
        return false;
    }

    @Test
    void atMaxClientsTheWriteLeaseIsRenewedAndStillFences() throws IOException {
        Jedis writer = client();
        Socket late = rawClient();
        writer.ping();
        leakUpToMaxClients();

        assertWritesGoOn(writer);
        assertThat(master.report().vitals().maxClients()).isEqualTo(40);
        assertThat(writer.aclUsers())
                .as("the users of withdrawn votes are removed")
                .hasSizeLessThan(9);

        way.stallAfter(0);
        awaitVote(Vote.State.LAPSED);
        send(late, "SET late write");
        assertThat(answerOn(late)).isEqualTo("closed");
    }

    @Test
    void aSidecarThatRestartsAtMaxClientsIsLetInByAReplicas() throws IOException {
        Jedis client = client();
        client.ping();
        leakUpToMaxClients();
        master.stopSidecar();
        Eventually.holds(
                "its places to be taken",
                () -> !client.clientList().matches("(?s)(.*user=" + GROUP.redisUser() + "\\s){2}.*") && !leakOne());
        master.startSidecar();
        Eventually.holds("it to be turned away", () -> master.report().vitals().atMaxClients());

        master.makeRoom(true);
        voter.makeRoom(true);
        master.awaitReady(true);

        voter.makeRoom(false);
        master.makeRoom(false);
        Eventually.passes(() -> assertThat(client.configGet("maxclients")).containsValue("40"));
    }
}
