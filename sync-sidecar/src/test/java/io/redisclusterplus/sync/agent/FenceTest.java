package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport.Vote;
import io.redisclusterplus.wire.Vitals;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.Jedis;

/** A master writes no more once a voter says that its write lease has run out. */
class FenceTest extends VotedMaster {

    /** Sends a write, and returns once Redis has held it back, refused it or closed its client. */
    private void assertFenced(Socket client) throws IOException {
        send(client, "SET late write");
        Eventually.holds(
                "Redis to deal with the write",
                () -> !master.redis
                        .<String>ask(Jedis::clientList)
                        .matches("(?s).*addr=\\S+:" + client.getLocalPort() + " [^\n]*cmd=auth.*"));
        Eventually.holds("a look", () -> {
            assertThat(master.redis.<Boolean>ask(jedis -> jedis.exists("late"))).isFalse();
            return true;
        });
    }

    private void assertFencedWithNoHelpFromItsSidecar(Socket client) throws IOException {
        master.stopSidecar();
        try {
            way.stallAfter(0);
            awaitVote(Vote.State.LAPSED);
            assertFenced(client);
        } finally {
            master.startSidecar();
        }
    }

    @Test
    void oneWriter() throws IOException {
        assertFencedWithNoHelpFromItsSidecar(rawClient());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"EVAL_RO; for i = 1, 500000 do end; 0", "DEBUG; SLEEP; 0.8"})
    void aBusyMasterIsFencedByTheTimeItsVoterSaysSo(String command, String first, String second) throws IOException {
        Socket client = rawClient();
        keep(jedis -> Clients.command(jedis, command, first, second));
        assertWritesGoOn(client());
        assertFencedWithNoHelpFromItsSidecar(client);
    }

    @Test
    void aMasterThatIsOutOfMemoryIsFencedAllTheSame() throws IOException {
        master.redis.run(jedis -> jedis.configSet("maxmemory", "1"));
        Eventually.holds("it to be reported", () -> master.report().vitals().refusal() == Vitals.Refusal.MEMORY);
        Socket client = rawClient();
        way.stallAfter(0);
        awaitVote(Vote.State.LAPSED);

        send(client, "DEL k");

        assertThat(answerOn(client)).isEqualTo("closed");
        Eventually.passes(() ->
                assertThat(master.redis.<String>ask(jedis -> jedis.get("k"))).isEqualTo("v"));
    }

    @Test
    void anIdleMasterThatSeldomLooksAtItsTimeoutsIsWaitedOut() throws IOException {
        master.redis.run(jedis -> jedis.configSet("hz", "1"));
        assertWritesGoOn(client());
        Socket client = rawClient();
        assertFencedWithNoHelpFromItsSidecar(client);
    }

    @Test
    void aFrozenMasterAcknowledgesNoneOfTheWritesThatWaitedForIt() throws IOException {
        Socket client = rawClient();
        keep(Jedis::dbSize);
        freezeMaster();
        promoteVoter();

        send(client, "SET late write");
        thawMaster();

        assertThat(answerOn(client)).matches("closed|-NOREPLICAS.*");
    }

    @Test
    void aMasterThatStallsWhileCutOffAcknowledgesNothingThatWasSentMeanwhile() throws Exception {
        assumeTrue(Engine.current() != Engine.REDIS_7_0, "Redis 7.0 does not time its event loop");
        Socket client = rawClient();
        voter.redis.kill();
        try (AutoCloseable stall = StalledDisk.of(master.redis)) {
            way.stallAfter(0);
            awaitVote(Vote.State.LAPSED);
            Waits.sleep(StalledDisk.BEYOND_THE_LEASE);
            send(client, "SET late write");
        }

        assertThat(answerOn(client)).isEqualTo("closed");
    }

    @Test
    void aMasterThatIsCutOffFromAllSendsItsClientsAwayAndTakesWritesAgainWhenItsVoterIsBack() throws IOException {
        Socket client = rawClient();
        way.stallAfter(0);
        awaitVote(Vote.State.LAPSED);
        assertFenced(client);

        assertThat(answerOn(client)).isEqualTo("closed");
        Socket again = rawClient();
        send(again, "SET k v");
        assertThat(answerOn(again)).matches("closed|-NOREPLICAS.*");

        way.resume();
        awaitWritable();
    }

    @Test
    void anOrderToLiftThatWasOnItsWayWhenTheFenceFellIsRefused() throws IOException {
        master.stopSidecar();
        try (Jedis sidecar = Clients.connect("127.0.0.1", master.redis.port(), null)) {
            sidecar.auth(GROUP.redisUser(), GROUP.passwordOf(GROUP.redisUser()));
            assertThat(sidecar.clientUnpause()).isEqualTo("OK");
            way.stallAfter(0);
            awaitVote(Vote.State.LAPSED);

            assertThatThrownBy(sidecar::clientUnpause).hasMessageStartingWith("NOPERM");
        } finally {
            master.startSidecar();
        }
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

        assertWritesGoOn(client());
        assertThat(voter.report().vote().state()).isEqualTo(Vote.State.RENEWING);
    }

    @Test
    void aTimeoutThatIsLoweredDuringASilenceNeverVouchesEarly() throws IOException {
        changeTimeout(3);
        awaitLongVote();
        way.stallAfter(0);

        changeTimeout(1);

        awaitVote(Vote.State.LAPSED);
        assertFenced(rawClient());
        way.resume();
        awaitWritable();
    }

    @Test
    void aVoterMayReadAndWriteNoKey() {
        try (Jedis jedis = Clients.connect("127.0.0.1", master.redis.port(), null)) {
            jedis.auth(voter.voteUser(), GROUP.passwordOf(voter.voteUser()));

            assertThatThrownBy(() -> jedis.set("k", "x")).hasMessageStartingWith("NOPERM");
        }
    }
}
