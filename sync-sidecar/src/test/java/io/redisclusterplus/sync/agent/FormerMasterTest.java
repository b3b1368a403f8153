package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Vitals;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;

/** No client stays on a member that it takes for the master, however that one lost the job. */
class FormerMasterTest extends VotedMaster {

    private void handOverToTheVoter() throws IOException {
        voter.assign(2, voter.asMaster(2), null);
        master.assign(2, voter.asMaster(2), voter);
    }

    private void assertAWritingClientIsClosed() {
        Jedis client = client();
        assertThatThrownBy(() -> client.set("k", "v")).hasMessageStartingWith("READONLY");
        Eventually.passes(
                () -> assertThatThrownBy(() -> client.set("k", "v")).isInstanceOf(JedisConnectionException.class));
    }

    @Test
    void aClientThatReconnectsToACrashedMasterIsClosedOnceItWrites() throws IOException {
        master.redis.restart();
        handOverToTheVoter();
        master.awaitReady(true);

        assertAWritingClientIsClosed();
    }

    @Test
    void soIsOneAfterASwitchoverWhenRedisHasTurnedErrorstatsOff() throws IOException {
        Jedis scripts = client();
        for (int i = 0; i < 200; i++) {
            String error = "return redis.error_reply('E" + i + " x')";
            assertThatThrownBy(() -> scripts.eval(error)).isInstanceOf(JedisException.class);
        }
        handOverToTheVoter();
        master.redis.awaitCaughtUpWith(voter.redis);

        assertAWritingClientIsClosed();
    }

    @Test
    void aPublisherIsClosedThoughItGetsNoError() throws IOException {
        handOverToTheVoter();
        master.redis.awaitCaughtUpWith(voter.redis);
        Jedis publisher = client();

        Eventually.passes(() ->
                assertThatThrownBy(() -> publisher.publish("news", "x")).isInstanceOf(JedisConnectionException.class));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "redis.call('SET', 'half', 'done')"})
    void aReplacedMastersEndlessScriptIsEnded(String first) throws IOException {
        master.redis.run(jedis -> jedis.configSet("busy-reply-threshold", "100"));
        Socket caller = rawClient();
        send(caller, "EVAL \"" + first + " while true do end\" 0");
        Eventually.holds("it to be reported", () -> master.report().vitals().refusal() == Vitals.Refusal.SCRIPT);

        handOverToTheVoter();

        assertThat(answerOn(caller)).matches("closed|-ERR.*killed.*");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aReplicasEndlessScriptIsEndedOnlyWhenAnElectionOrAStoppingPodWaitsForIt(boolean election) throws IOException {
        voter.redis.run(jedis -> jedis.configSet("busy-reply-threshold", "100"));
        CompletableFuture<Object> script = CompletableFuture.supplyAsync(
                () -> voter.redis.ask(jedis -> Clients.command(jedis, "EVAL_RO", "while true do end", "0")),
                task -> new Thread(task).start());
        Eventually.holds("some seconds of it", () -> voter.report().vitals().stalledSeconds() > 3);

        voter.send(Assignment.to(voter.uid, 2, voter.report().assignment().tuning())
                .stopReplication(election)
                .endScript(!election)
                .build());

        assertThatThrownBy(script::join).hasMessageContaining("killed");
    }

    @Test
    void aMasterThatCannotSaveSaysSoOnlyIfThatStopsWrites() throws IOException {
        Files.createDirectory(master.redis.folder().resolve("dump.rdb"));
        master.redis.run(jedis -> {
            jedis.configSet("save", "3600 1");
            jedis.bgsave();
        });
        Eventually.holds("it to be reported", () -> master.report().vitals().refusal() == Vitals.Refusal.DISK);

        master.redis.run(jedis -> jedis.configSet("stop-writes-on-bgsave-error", "no"));

        Eventually.holds("that to end", () -> master.report().vitals().refusal() == null);
    }
}
