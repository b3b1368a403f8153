package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.Sharding;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds an intent by the names of its parts. */
final class NextIntent {
    private final long epoch;
    private final Instant since;
    private Intent.@Nullable Leader master;
    private boolean vacant;
    private List<Intent.Voter> voters = List.of();
    private String cause = "";
    private @Nullable String requested;
    private @Nullable String dataLostAt;
    private @Nullable String calledOffAt;
    private @Nullable Sharding sharding;
    private Intent.@Nullable Timeouts timeouts;

    /** One that keeps nothing of any earlier. */
    NextIntent(long epoch, Instant since) {
        this.epoch = epoch;
        this.since = since;
    }

    /** The same as {@code before} in the next epoch, and not vacant. */
    static NextIntent after(Intent before, Instant now) {
        NextIntent next = new NextIntent(before.epoch() + 1, now);
        next.master = before.master();
        next.voters = before.voters();
        next.cause = before.cause();
        next.requested = before.requested();
        next.dataLostAt = before.dataLostAt();
        next.sharding = before.sharding();
        next.timeouts = before.timeouts();
        next.calledOffAt = before.calledOffAt();
        return next;
    }

    NextIntent master(Intent.Leader chosen) {
        master = chosen;
        return this;
    }

    NextIntent vacant() {
        vacant = true;
        return this;
    }

    NextIntent voters(List<Intent.Voter> all) {
        voters = all;
        return this;
    }

    NextIntent cause(String why) {
        cause = why;
        return this;
    }

    /** It keeps the master on, after that vacancy. */
    NextIntent calledOff(String why, Intent vacancy) {
        calledOffAt = since.toString();
        return cause(Switchovers.CALLED_OFF + why + ". It began because " + vacancy.cause());
    }

    NextIntent requested(@Nullable String podName) {
        requested = podName;
        return this;
    }

    NextIntent dataLostNow() {
        dataLostAt = since.truncatedTo(ChronoUnit.SECONDS).toString();
        return this;
    }

    NextIntent sharding(@Nullable Sharding slots) {
        sharding = slots;
        return this;
    }

    NextIntent timeouts(Intent.@Nullable Timeouts inForce) {
        timeouts = inForce;
        return this;
    }

    Intent build() {
        return new Intent(
                epoch,
                since.toString(),
                master,
                vacant,
                voters,
                cause,
                requested,
                dataLostAt,
                sharding,
                timeouts,
                calledOffAt);
    }
}
