package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Protocol;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.TransportPolicy;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A member that is well and up to date, until a test says otherwise. Its name is also its uid, its host and its run id.
 */
public final class TestMember {
    public static final Instant NOW = Instant.parse("2026-01-01T01:00:00Z");
    public static final Assignment.Tuning TUNING =
            new Assignment.Tuning(TransportPolicy.AUTO, 10, List.of(), Map.of(), null, null);

    public final String name;
    public final Set<PodState.Flag> flags = EnumSet.of(PodState.Flag.REDIS_RUNNING, PodState.Flag.READY);
    public boolean master;
    public boolean fenced;
    public boolean whole = true;
    public boolean answers = true;
    public boolean dead;
    public boolean tableOpen;
    public String template = "new";
    public Duration age = Duration.ofHours(1);
    public long epoch = 6;
    public long term = 5;
    public String replicationId = "current";
    public long offset = 120;
    public long lagBytes;
    public MemberReport.Origin origin = MemberReport.Origin.MEMORY;
    public long minutesUp;
    public MemberReport.Vote vote = new MemberReport.Vote("", MemberReport.Vote.State.UNKNOWN);
    public Assignment.Tuning tuning = TUNING;
    public ShardState shardState;
    public Problem problem;
    public MemberReport.Health health = MemberReport.Health.STEADY;
    public Vitals.Refusal refusal;
    public long stalledSeconds;
    public Vitals.Disk disk;
    public long limitForFork;
    public String discarded;
    public PodState.Resize resize = PodState.Resize.NONE;
    public KeyspaceSample sample;
    public long secondsSinceStop;
    public boolean atMaxClients;
    public String engine = "Redis 7.4.1";
    public String linkError;
    public String syncProblem;

    /** For how long it has not answered since its report. */
    public Duration silence = Duration.ZERO;

    public Map<String, String> rejected = Map.of();

    private final OptionalInt shard;

    public TestMember(int ordinal) {
        name = "g-" + ordinal;
        shard = OptionalInt.empty();
    }

    public TestMember(int shard, int ordinal) {
        name = "g-s" + shard + "-" + ordinal;
        this.shard = OptionalInt.of(shard);
    }

    public TestMember asMaster() {
        master = true;
        flags.add(PodState.Flag.LABELLED_MASTER);
        return this;
    }

    public TestMember inAScriptFor(long seconds) {
        health = MemberReport.Health.BUSY;
        refusal = Vitals.Refusal.SCRIPT;
        stalledSeconds = seconds;
        return this;
    }

    /** A sidecar that waits for its Redis has heard of the epoch, and has not carried it out. */
    private Assignment applied() {
        return Assignment.to(name, stalledSeconds > 0 ? epoch - 1 : epoch, tuning)
                .build();
    }

    /** With no master in the group, a replica has no link. */
    public MemberState state(boolean vacant) {
        boolean leads = master && !vacant;
        boolean serving = whole && answers && !dead && origin == MemberReport.Origin.MEMORY;
        Set<PodState.Flag> set = flags.stream()
                .filter(flag -> serving || flag != PodState.Flag.READY)
                .collect(Collectors.toSet());
        PodState pod = new PodState(
                name,
                name,
                shard,
                new PodState.Placement(name, name),
                new PodState.Lifecycle(NOW.minus(age), set, NOW.minus(age), problem),
                new PodState.Revision(template, "new", resize));
        MemberReport.RedisState redis = new MemberReport.RedisState(
                origin == MemberReport.Origin.MEMORY ? name : "restarted",
                leads,
                leads && !fenced,
                whole,
                false,
                whole && !master && !vacant,
                term,
                replicationId,
                offset,
                origin,
                minutesUp);
        MemberReport report = new MemberReport(
                applied(),
                dead ? MemberReport.Health.DOWN : health,
                dead ? null : redis,
                serving,
                true,
                lagBytes,
                vote,
                new MemberReport.Filling(false, 0, null, null, null, tableOpen, true, null),
                syncProblem,
                rejected,
                shardState,
                sample,
                new Vitals(
                        epoch,
                        stalledSeconds,
                        secondsSinceStop,
                        refusal,
                        atMaxClients,
                        100,
                        engine,
                        disk,
                        limitForFork,
                        discarded,
                        false,
                        null),
                Protocol.CURRENT);
        return new MemberState(
                pod, answers ? report : null, answers ? silence : Duration.ofMinutes(1), tuning, linkError);
    }
}
