package io.redisclusterplus.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Does the same to the model and to a real Redis, and compares what each step has changed. The votes are cast by the
 * sidecar's own code. {@link ContractTest} compares what is refused when.
 */
class EffectContractTest {
    private static final String PAUSE = "CLIENT PAUSE 600000 WRITE";
    private static final String BLOCK = "XREAD BLOCK 600000 STREAMS k $";
    private static final String DETACH = "REPLICAOF " + PodContract.NOWHERE.host() + " " + PodContract.NOWHERE.port();

    private static GroupToken token;

    @BeforeAll
    static void writeSecrets(@TempDir Path folder) throws IOException {
        token = World.tokenIn(folder);
    }

    private static void assertSameEffects(Rig.Script script) throws IOException {
        Rig.Script fromTheSameStart = trial -> {
            for (RedisUser user : World.GROUP.users()) {
                trial.first.redis.command(user.command());
                trial.second.redis.command(user.command());
            }
            trial.note("the start");
            script.run(trial);
        };
        String real = String.join("\n", Rig.onRedis(fromTheSameStart));
        assertThat(String.join("\n", Rig.onTheModel(fromTheSameStart, token))).isEqualTo(real);
    }

    @Test
    void settingsRefuseWritesAndLetThemThroughAgain() throws IOException {
        assertSameEffects(trial -> {
            Trial.Client admin = trial.connect(trial.first, "admin");
            admin.send("CONFIG SET min-replicas-to-write 999999 min-replicas-max-lag 5");
            admin.write();
            admin.send("CONFIG SET min-replicas-to-write 0 masteruser u");
            admin.write();
            admin.send(DETACH, "PING", "CONFIG SET replica-serve-stale-data yes", "PING");
            admin.write();
        });
    }

    @Test
    void aUserLosesItsRightsAndItsConnections() throws IOException {
        assertSameEffects(trial -> {
            Trial.Client admin = trial.connect(trial.first, "admin");
            Trial.Client client = trial.connect(trial.first, "client");
            client.send("AUTH u any");
            admin.send("ACL SETUSER u reset on nopass ~* +@all");
            client.send("AUTH u any", "CLIENT UNPAUSE");
            admin.send("ACL SETUSER u -client|unpause");
            client.send("CLIENT UNPAUSE", "PING");
            admin.send("ACL SETUSER u -@all");
            client.write();
            admin.send("ACL DELUSER u");
            client.listen();
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "PING",
                "CLIENT UNPAUSE",
                "CLIENT KILL ID writer",
                "CLIENT KILL TYPE pubsub",
                "CLIENT KILL TYPE normal",
                "CLIENT KILL TYPE normal SKIPME no",
                "CLIENT KILL USER default",
                "CLIENT UNBLOCK reader",
                "REPLICAOF NO ONE",
                "detach"
            })
    void aCommandMeetsAHeldWriteAndABlockedRead(String command) throws IOException {
        assertSameEffects(trial -> {
            Trial.Client admin = trial.connect(trial.first, "admin");
            Trial.Client writer = trial.connect(trial.first, "writer");
            Trial.Client reader = trial.connect(trial.first, "reader");
            admin.send(PAUSE);
            writer.write();
            reader.send(BLOCK);
            admin.send(command.replace("writer", writer.id)
                    .replace("reader", reader.id)
                    .replace("detach", DETACH));
            writer.listen();
            reader.listen();
            trial.connect(trial.first, "late").send("CLIENT UNPAUSE");
        });
    }

    @Test
    void aRefusedCommandCallsItsTransactionOff() throws IOException {
        assertSameEffects(trial -> {
            Trial.Client admin = trial.connect(trial.first, "admin");
            Trial.Client client = trial.connect(trial.first, "client");
            admin.send("ACL SETUSER u reset on nopass ~* +@all -client|unpause");
            client.send("AUTH u any", "MULTI", "CONFIG SET masteruser u", "CLIENT UNPAUSE", "EXEC");
        });
    }

    @Test
    void rolesChangeAndHistoriesContinue() throws IOException {
        assertSameEffects(trial -> {
            trial.connect(trial.first, "client").write();
            trial.link(trial.second, trial.first);
            trial.note("a full sync");
            trial.writeUnnoted(trial.first);
            trial.awaitCaughtUp(trial.second, trial.first);
            trial.note("a write");
            trial.second.redis.command("REPLICAOF", "NO", "ONE");
            trial.await("the link to end", () -> trial.first.redis.info().number("connected_slaves") == 0);
            trial.note("a promotion");
            trial.connect(trial.second, "client").write();
            trial.link(trial.first, trial.second);
            trial.note("a partial resync");
            trial.first.redis.command(DETACH.split(" "));
            trial.await("the link to end", () -> trial.second.redis.info().number("connected_slaves") == 0);
            trial.note("a detachment");
        });
    }

    @Test
    void aPausedReplicaAppliesNoWrite() throws IOException {
        assertSameEffects(trial -> {
            trial.link(trial.second, trial.first);
            // The first write comes after a SELECT, which no pause holds.
            trial.writeUnnoted(trial.first);
            trial.awaitCaughtUp(trial.second, trial.first);
            trial.connect(trial.second, "admin").send(PAUSE);
            trial.writeUnnoted(trial.first);
            trial.second.redis.command("XREAD", "BLOCK", "500", "STREAMS", "k", "$");
            trial.note("a write");
            trial.second.redis.command("CLIENT", "UNPAUSE");
            trial.awaitCaughtUp(trial.second, trial.first);
            trial.note("the end of the pause");
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Execution(ExecutionMode.CONCURRENT)
    void votesThatAreRenewedOrWithdrawnFenceNothing(boolean atMaxClients) throws IOException {
        assertSameEffects(trial -> {
            Trial.Client client = trial.connect(trial.first, "client");
            Voting voting = new Voting(trial, token, false);
            client.write();
            voting.open(Voting.UNHURRIED);
            client.listen();
            if (atMaxClients) {
                voting.reachMaxClients();
            }
            voting.awaitRenewals();
            client.write();
            voting.withdraw();
            client.write();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Execution(ExecutionMode.CONCURRENT)
    void aVoteThatRunsOutHoldsWrites(boolean atMaxClients) throws IOException {
        assertSameEffects(trial -> {
            Trial.Client client = trial.connect(trial.first, "client");
            Voting voting = new Voting(trial, token, false);
            voting.runOut(atMaxClients);
            client.write();
            if (!atMaxClients) {
                voting.open(Voting.UNHURRIED);
                client.listen();
            }
        });
    }

    @Test
    @Execution(ExecutionMode.CONCURRENT)
    void aVoterThatKnowsOfASuccessorDropsTheHeldWrites() throws IOException {
        assertSameEffects(trial -> {
            Trial.Client client = trial.connect(trial.first, "client");
            Voting voting = new Voting(trial, token, false);
            voting.runOut(false);
            client.write();
            voting.learnOfASuccessor();
            client.listen();
            trial.connect(trial.first, "late").write();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Execution(ExecutionMode.CONCURRENT)
    void aVoteThatRunsOutAfterAFreezeClosesClientsUnlessAReplicaWasHeard(boolean withReplica) throws IOException {
        assertSameEffects(trial -> {
            Voting voting = new Voting(trial, token, true);
            if (withReplica) {
                trial.link(trial.second, trial.first);
            }
            trial.connect(trial.first, "client");
            voting.runOut(false);
            trial.connect(trial.first, "late").write();
        });
    }
}
