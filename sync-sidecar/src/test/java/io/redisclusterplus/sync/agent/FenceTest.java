package io.redisclusterplus.sync.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.FaultyLink;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.MemberReport.Vote;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;

/** The permit to write, on real Redis. The voter reaches the master through a link that can be stalled. */
@Timeout(240)
class FenceTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");

    @TempDir
    private Path folder;

    @AutoClose
    private Pod master;

    @AutoClose
    private Pod voter;

    @AutoClose
    private FaultyLink way;

    private Assignment.Master direct;
    private Assignment.Master byTheLink;

    @BeforeEach
    void startGroup() throws IOException {
        master = new Pod(GROUP, folder);
        voter = new Pod(GROUP, folder);
        way = new FaultyLink(master.redis.port());
        direct = master.asMaster(1);
        byTheLink =
                new Assignment.Master(new Address("127.0.0.1", way.port()), direct.sidecar(), direct.runId(), 1, null);
        master.assignVoters(1, direct, voter);
        Eventually.passes(() -> assertWrite("NOREPLICAS"));
        voter.assignVoters(1, byTheLink, voter);
        awaitWritable();
        awaitVote(Vote.State.RENEWING);
        voter.awaitReady(true);
    }

    private String write() {
        try {
            return master.redis.ask(jedis -> jedis.set("k", "v"));
        } catch (JedisException e) {
            return e.getMessage();
        }
    }

    private void assertWrite(String answer) {
        assertThat(write()).startsWith(answer);
    }

    /** A fence also closes connections, so a write may meet that first. */
    private void assertFenced() {
        Eventually.holds("a refusal", () -> {
            String answer = write();
            assertThat(answer).isNotEqualTo("OK");
            return answer.startsWith("NOREPLICAS");
        });
    }

    private void awaitWritable() {
        Eventually.passes(() -> assertWrite("OK"));
    }

    private void awaitVote(Vote.State state) {
        Eventually.holds("the vote to be " + state, () -> voter.report().vote().state() == state);
    }

    private void signalMaster(String signal) {
        Commands.run("kill", "-" + signal, Long.toString(master.redis.pid()));
    }

    /** Writes on one connection until longer than any permit has passed by Redis's own clock. */
    private void assertWritesGoOn() {
        try (Jedis client = master.redis.connect()) {
            long until = Long.parseLong(client.time().getFirst()) + 5;
            Eventually.holds(
                    "some seconds of writes",
                    () -> client.incr("n") > 0 && Long.parseLong(client.time().getFirst()) > until);
        }
    }

    @Test
    void oneWriter() throws IOException {
        master.stopSidecar();
        try (Jedis client = master.redis.connect()) {
            way.stallAfter(0);
            awaitVote(Vote.State.LAPSED);

            assertFenced();
            assertThatThrownBy(client::ping).isInstanceOf(JedisConnectionException.class);
        } finally {
            master.startSidecar();
        }
    }

    @Test
    void aFrozenMasterAcknowledgesNoneOfTheWritesThatWaitedForIt() throws IOException {
        try (Socket client = new Socket("127.0.0.1", master.redis.port())) {
            client.getOutputStream().write("AUTH password\r\n".getBytes(UTF_8));
            assertThat(client.getInputStream().readNBytes(5)).asString().isEqualTo("+OK\r\n");
            signalMaster("STOP");
            Eventually.holds(
                    "Redis to stop",
                    () -> Files.readString(Path.of("/proc/" + master.redis.pid() + "/status"))
                            .contains("(stopped)"));
            client.getOutputStream().write("SET late write\r\n".getBytes(UTF_8));
            voter.assign(2, null, null);
            awaitVote(Vote.State.LAPSED);

            signalMaster("CONT");

            assertThat(answerOn(client)).doesNotContain("+OK");
            assertFenced();
        }
    }

    private static String answerOn(Socket client) throws IOException {
        try {
            return new String(client.getInputStream().readAllBytes(), UTF_8);
        } catch (SocketException e) {
            return e.getMessage();
        }
    }

    @Test
    void theFenceIsLiftedWhenTheVoterIsBack() {
        way.stallAfter(0);
        awaitVote(Vote.State.LAPSED);
        assertFenced();

        way.resume();

        awaitWritable();
    }

    /** Only the voter is told, since a master goes by the times in each vote. */
    private void changeTimeout(int seconds) throws IOException {
        voter.timeout = new FailoverTimeout(seconds);
        voter.assignVoters(2, byTheLink, voter);
    }

    /** Waits until the one vote in place is dated as a timeout above one second dates it. */
    private void awaitLongVote() {
        Eventually.holds("a vote with the longer timeout", () -> {
            List<Long> dates = Pattern.compile("name=vote-at-(\\d+)")
                    .matcher(master.redis.<String>ask(Jedis::clientList))
                    .results()
                    .map(vote -> Long.parseLong(vote.group(1)))
                    .toList();
            return dates.size() == 1 && dates.getFirst() > master.redis.count("server_time_usec");
        });
    }

    @Test
    void aLongerTimeoutOutlastsASilenceThatWouldHaveFenced() throws IOException {
        changeTimeout(60);
        awaitLongVote();

        way.stallAfter(0);

        assertWritesGoOn();
        assertThat(voter.report().vote().state()).isEqualTo(Vote.State.RENEWING);
    }

    @Test
    void aTimeoutThatIsLoweredDuringASilenceNeverVouchesEarly() throws IOException {
        changeTimeout(3);
        awaitLongVote();
        way.stallAfter(0);

        changeTimeout(1);

        awaitVote(Vote.State.LAPSED);
        assertFenced();
        way.resume();
        awaitWritable();
    }

    @Test
    void aVoterThatCrashesStopsNoWrite() throws IOException {
        voter.stopSidecar();
        try {
            assertWritesGoOn();
        } finally {
            voter.startSidecar();
        }
    }

    @Test
    void aVoterThatIsDroppedStopsNoWrite() throws IOException {
        master.assignVoters(2, direct);
        Eventually.holds(
                "the voter to be dropped", () -> master.report().assignment().epoch() == 2);
        way.stallAfter(0);

        assertWritesGoOn();
    }

    @Test
    void aSlowScriptIsNotTakenForAFreezeAndLeavesNoTrace() {
        String script = "local start = redis.call('TIME')[1] local cpu repeat"
                + " cpu = tonumber(redis.call('INFO', 'cpu'):match('used_cpu_user_main_thread:([%d.]+)'))"
                + " until redis.call('TIME')[1] - start >= ARGV[1] + 0 and cpu > ARGV[1] / 2 return 'done'";
        try (Jedis bystander = master.redis.connect();
                Jedis caller = master.redis.connect()) {
            assertThat(caller.eval(script, 0, "4")).isEqualTo("done");
            assertThat(bystander.keys("*")).containsExactly("k");
            awaitVote(Vote.State.RENEWING);
            assertThat(caller.eval(script, 0, "7")).as("long enough for BUSY").isEqualTo("done");
            assertThat(bystander.set("k", "w")).isEqualTo("OK");
        }
        assertWritesGoOn();
    }

    @Test
    void aVoterMayDoNothingButVote() {
        try (Jedis jedis = Clients.connect("127.0.0.1", master.redis.port(), null)) {
            jedis.auth(voter.voteUser(), GROUP.passwordOf(voter.voteUser()));
            assertThatThrownBy(() -> jedis.set("k", "x")).hasMessageStartingWith("NOPERM");
        }
    }
}
