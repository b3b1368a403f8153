package io.redisclusterplus.operator.status;

import static io.redisclusterplus.operator.decision.TestMember.NOW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.ShardStatus;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.TestMember;
import io.redisclusterplus.operator.decision.TestShards;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatusReportTest {
    private static final Intent.Voter VOTER = new Intent.Voter("g-1", 5);

    private RedisClusterPlus resource = TestResources.group("");
    private final TestMember master = new TestMember(0).asMaster();
    private final TestMember replica = new TestMember(1);
    private final List<Problem> problems = new ArrayList<>();
    private boolean vacant;
    private Duration age = Duration.ZERO;
    private String routedTo = "g-0";
    private String dataLostAt;
    private Instant now = NOW;

    StatusReportTest() {
        replica.vote = new MemberReport.Vote(PodContract.VOTE_PREFIX + "g-1-5", MemberReport.Vote.State.RENEWING);
    }

    private RedisClusterPlusStatus status(GroupSnapshot group) {
        return StatusReport.of(
                resource, group, new ReconcileProblems(problems, List.of(), Map.of(), Optional.empty()), now);
    }

    private RedisClusterPlusStatus status() {
        Intent intent = new Intent(
                6,
                NOW.toString(),
                new Intent.Leader("g-0", "g-0", "g-0", "g-0", 5, "", 0, false),
                vacant,
                List.of(VOTER),
                null,
                "g-0 stopped",
                null,
                dataLostAt,
                null,
                null,
                null);
        return status(new GroupSnapshot(
                1,
                intent,
                List.of(master.state(vacant), replica.state(vacant)),
                null,
                routedTo,
                true,
                new DataPlan(1, false, false, null),
                age));
    }

    private GroupCondition condition(String type) {
        return status().condition(type).orElseThrow();
    }

    @Test
    void aGroupThatIsWellSaysSoForItsGeneration() {
        assertThat(status())
                .extracting("master", "replicas", "readyReplicas", "observedGeneration")
                .containsExactly("g-0", 1, 1, 3L);
        assertThat(status().conditions())
                .filteredOn(GroupCondition::holds)
                .extracting(GroupCondition::type)
                .containsExactly(
                        "Ready",
                        "MasterAvailable",
                        "ReplicasSynced",
                        "ConfigApplied",
                        "DataPreserved",
                        "SingleWriter",
                        "AcceptingClients");
    }

    @Test
    void neitherTimeNorAnIdleMastersPingsChangeIt() {
        resource.setStatus(status());
        now = now.plusSeconds(600);
        replica.lagBytes = 14;

        assertThat(status()).isEqualTo(resource.getStatus());
    }

    @Test
    void onlyAConditionThatTurnsGetsANewTime() {
        resource.setStatus(status());
        now = now.plusSeconds(600);
        replica.whole = false;

        assertThat(condition("Ready"))
                .extracting("reason", "lastTransitionTime")
                .containsExactly("Syncing", now.toString());
        assertThat(condition("MasterAvailable").lastTransitionTime()).isEqualTo(NOW.toString());
        assertThat(status().readyReplicas()).isZero();
    }

    @Test
    void theMasterIsAvailableOnlyWhenItsServiceTakesWrites() {
        routedTo = "g-1";
        assertThat(condition("MasterAvailable").message()).isEqualTo("g-0 is not in its Service");
        master.fenced = true;
        assertThat(condition("MasterAvailable").reason()).isEqualTo("Fenced");
        vacant = true;
        assertThat(condition("MasterAvailable").message()).isEqualTo("Choosing a master, because g-0 stopped");
        assertThat(status().master()).isNull();
    }

    @Test
    void readyNamesTheCauseThatAUserMustMendFirst() {
        replica.vote = new MemberReport.Vote("", MemberReport.Vote.State.UNKNOWN);
        assertThat(condition("Ready").reason()).isEqualTo("ArmingFailover");
        replica.template = "old";
        assertThat(condition("Ready").reason()).isEqualTo("Updating");
        replica.problem = new Problem("ImagePullFailed", "");
        assertThat(condition("Ready").reason()).isEqualTo("ImagePullFailed");
        problems.add(new Problem("PasswordMissing", ""));
        assertThat(condition("Ready").reason()).isEqualTo("PasswordMissing");
    }

    @Test
    void aRefusedSettingOrRuleMakesReadyFalseWhileTheGroupServes() {
        replica.rejected = Map.of("spec.auth.users.reader", "Unknown command");

        assertThat(condition("Ready"))
                .extracting("status", "reason", "message")
                .containsExactly("False", "SettingRefused", "spec.auth.users.reader is not applied: Unknown command");
        assertThat(condition("MasterAvailable").holds()).isTrue();

        master.fenced = true;
        assertThat(condition("Ready").reason()).isEqualTo("Fenced");
    }

    @Test
    void failingBookkeepingIsReportedAndLeavesTheGroupReady() {
        replica.rejected = Map.of("save its state", "the disk is full");

        assertThat(condition("ConfigApplied").message())
                .isEqualTo("g-1 could not save its state, and keeps trying: the disk is full");
        assertThat(condition("Ready").holds()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"DISK, CannotSave", "MEMORY, OutOfMemory", "SCRIPT, ScriptRunning"})
    void aMasterThatRefusesWritesIsNeitherAvailableNorReady(Vitals.Refusal refusal, String reason) {
        master.refusal = refusal;

        assertThat(List.of(condition("Ready"), condition("MasterAvailable")))
                .allSatisfy(condition ->
                        assertThat(condition).extracting("status", "reason").containsExactly("False", reason));
    }

    @Test
    void maxClientsIsNamedAndLeavesTheGroupReady() {
        master.atMaxClients = true;

        assertThat(condition("AcceptingClients").reason()).isEqualTo("MaxClients");
        assertThat(condition("Ready").holds()).isTrue();
        assertThat(condition("Ready").message()).contains("g-0 has reached maxclients (100)");
    }

    @Test
    void aSidecarThatHasNeverAnsweredIsReportedWithItsAddressAndTheError() {
        replica.answers = false;
        assertThat(condition("Ready").reason()).as("it may be starting").isEqualTo("Syncing");

        replica.linkError = "10.0.0.7:7379: Connection refused";

        assertThat(condition("Ready").message())
                .isEqualTo("g-1 does not answer the operator at 10.0.0.7:7379: Connection refused");
    }

    @ParameterizedTest
    @CsvSource({
        "Redis 7.4.1, 4, Fenced",
        "Redis 8.2.3, 1, Fenced",
        "Redis 8.2.3, 4, IoThreads",
        "Valkey 9.1.0, 2, IoThreads",
        "Redis 7.0.15, 1, OldRedis"
    })
    void aGroupWhoseFenceHasAGapSaysSo(String engine, int ioThreads, String reason) {
        resource = TestResources.group("config: {io-threads: " + ioThreads + "}");
        replica.engine = engine;

        assertThat(condition("SingleWriter").reason()).isEqualTo(reason);
        assertThat(condition("Ready").holds()).isTrue();
    }

    @Test
    void aPassThatFailsChangesReadyAlone() {
        Problem problem =
                Problem.unexpected("ReconcileFailed", new IllegalStateException(new ArithmeticException("why")));
        assertThat(StatusReport.failed(resource, problem, now).conditions())
                .singleElement()
                .extracting("message")
                .asString()
                .contains("ArithmeticException: why");
        resource.setStatus(status());

        RedisClusterPlusStatus failed = StatusReport.failed(resource, problem, now);

        assertThat(failed.conditions())
                .filteredOn(condition -> !status().conditions().contains(condition))
                .extracting("type", "reason")
                .containsExactly(tuple("Ready", "ReconcileFailed"));
        assertThat(failed.master()).isEqualTo("g-0");
    }

    @Test
    void aLossIsShownForADay() {
        dataLostAt = NOW.toString();
        now = NOW.plus(Duration.ofHours(23));
        assertThat(condition("DataPreserved").reason()).isEqualTo("StartedEmpty");
        now = NOW.plus(Duration.ofHours(25));
        assertThat(condition("DataPreserved").holds()).isTrue();
    }

    @Test
    void aShardedGroupIsAsReadyAsItsWorstShard() {
        TestShards shards = new TestShards("0-8191", "8192-16383");
        RedisClusterPlusStatus well = status(shards.snapshot());
        assertThat(well.condition("Ready").orElseThrow().message()).isEqualTo("2 shards are serving");
        assertThat(well.shards())
                .containsExactly(new ShardStatus(0, "g-s0-0", 8192), new ShardStatus(1, "g-s1-0", 8192));
        assertThat(well.members()).extracting(MemberStatus::shard).containsExactly(0, 0, 1, 1);
        assertThat(well.selector()).endsWith("shard=0");

        shards.member(1, 1).whole = false;
        RedisClusterPlusStatus filling = status(shards.snapshot());
        assertThat(filling.condition("Ready").orElseThrow().message()).isEqualTo("Shard 1: 0 of 1 replica in sync");
        assertThat(filling.readyReplicas()).isZero();
    }

    @Test
    void discardedWritesAreShownForADayThoughTheirPodIsReplaced() {
        replica.discarded = "gave up writes";
        resource.setStatus(status());
        assertThat(GroupEvent.between(null, status(), false))
                .contains(new GroupEvent(true, "WritesDiscarded", "g-1 gave up writes"));
        replica.discarded = null;
        now = NOW.plus(Duration.ofHours(23));
        assertThat(condition("DataPreserved"))
                .extracting("status", "message")
                .containsExactly("False", "g-1 gave up writes");
        now = NOW.plus(Duration.ofHours(25));
        assertThat(condition("DataPreserved").holds()).isTrue();
    }

    @Test
    void aFillThatWaitsForMemorySaysHowMuch() {
        replica.whole = false;
        master.limitForFork = 224 << 20;
        assertThat(condition("Ready").reason()).isEqualTo("NotEnoughMemory");
        assertThat(condition("Ready").message()).contains("g-1 waits", "g-0 out of memory", "224Mi");
    }

    @Test
    void anElectionThatWaitsSaysWhyInWordsThatTimeDoesNotChange() {
        vacant = true;
        master.answers = false;
        RedisClusterPlusStatus first = status();
        assertThat(condition("MasterAvailable").message())
                .isEqualTo("Choosing a master, because g-0 stopped."
                        + " Waiting for the last master to step down, or for its write lease to run out."
                        + " No answer from g-0."
                        + " If this lasts and their nodes are off for good, delete them with --force");

        resource.setStatus(first);
        age = Duration.ofMinutes(10);
        now = NOW.plus(age);
        assertThat(status()).isEqualTo(first);
    }
}
