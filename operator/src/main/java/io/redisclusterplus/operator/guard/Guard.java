package io.redisclusterplus.operator.guard;

import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.forecast.rehash.Lookout;
import io.redisclusterplus.forecast.rehash.Outlook;
import io.redisclusterplus.forecast.rehash.Raise;
import io.redisclusterplus.wire.KeyspaceSample;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The rehash guard of one master and its replicas. One thread gives it reports, and any may read its outlook.
 *
 * <p>It judges only by a sample that was taken under the settings now wanted, or it could mistake an old limit for the
 * present one. A sample is several commands, and a table may grow between them, so a raise that is in force changes
 * only when two samples in a row say so.
 */
public final class Guard {
    /** How long a lower limit may take to reach the master. */
    private static final Duration DELIVERY = Duration.ofSeconds(3);

    private final OptionalInt shard;
    private final History history;
    private final Lookout lookout;
    private volatile List<Outlook> outlooks = List.of();
    private @Nullable Seen last;
    private long busyBytes;
    private int leaning;

    /**
     * The master's last sample.
     *
     * @param limit the master and its maxmemory setting, or "" while its settings are changing
     * @param samplesUnderLimit how many have come with that limit
     */
    private record Seen(KeyspaceSample sample, Instant at, String limit, int samplesUnderLimit) {}

    /** {@code shard} is empty in a group that has none. */
    public Guard(OptionalInt shard, History history, Executor fitExecutor) {
        this.shard = shard;
        this.history = history;
        lookout = new Lookout(history, fitExecutor);
    }

    public History history() {
        return history;
    }

    /** The outlook of the doubling that matters most. */
    public Optional<Outlook> outlook() {
        return outlooks.stream().findFirst();
    }

    /** Adds the master's sample to the history, and says whether it was a new one. */
    public boolean record(GuardedMember master, Instant now) {
        KeyspaceSample sample = master.sample();
        Seen before = last;
        if (sample == null || !sample.master() || (before != null && sample.equals(before.sample()))) {
            return false;
        }
        history.record(now, sample);
        String limit = master.settings() == null
                ? ""
                : master.name() + " " + master.settings().get(RaisedLimit.SETTING);
        boolean sameLimit = before != null && !limit.isEmpty() && limit.equals(before.limit());
        last = new Seen(
                sample, now, limit, before != null && sameLimit ? Math.min(3, before.samplesUnderLimit() + 1) : 1);
        if (before != null) {
            long millis = Math.max(100, Duration.between(before.at(), now).toMillis());
            long added = (sample.usedBytes() - before.sample().usedBytes()) * DELIVERY.toMillis() / millis;
            busyBytes = Math.max(added, busyBytes / 2);
        }
        return true;
    }

    /** The status that follows from the sample just recorded, or none if that is not one to go by. */
    public Optional<RehashStatus> evaluate(
            GuardMode guardMode,
            GuardedMember master,
            List<GuardedMember> members,
            @Nullable RehashStatus saved,
            Instant now) {
        // The report that first shows new settings may carry an older sample, and the next may have been under way.
        if (last == null || last.samplesUnderLimit() < 3) {
            return Optional.empty();
        }
        KeyspaceSample sample = last.sample();
        outlooks = lookout.outlooks(sample, now);
        Headroom headroom = members.stream()
                .map(member -> new Headroom(
                        member.name(),
                        member.memoryLimit(),
                        Raise.ceiling(member.memoryLimit(), member.sample() != null ? member.sample() : sample)))
                .min(Comparator.comparingLong(Headroom::ceiling))
                .orElseThrow();
        RehashStatus.Raise inForce = Optional.ofNullable(saved)
                .flatMap(it -> it.raiseOf(shard))
                .filter(it ->
                        guardMode != GuardMode.WARN && RaisedLimit.holds(it, master.configured(), master.memoryLimit()))
                .orElse(null);
        RehashStatus.Raise raise = guardMode == GuardMode.AUTO ? next(inForce, master, sample, headroom) : inForce;
        return Optional.of(new Verdicts(guardMode, master.name(), sample, headroom, raise, inForce).on(outlook()));
    }

    private RehashStatus.@Nullable Raise next(
            RehashStatus.@Nullable Raise inForce, GuardedMember master, KeyspaceSample sample, Headroom headroom) {
        // The master keeps what was in use by the time that a lower limit reached it.
        Raise current = inForce == null
                ? null
                : new Raise(inForce.from(), Math.max(inForce.to(), sample.maxmemory()), inForce.tableBytes());
        Optional<Raise> next = Raise.next(current, sample, outlooks, headroom.ceiling(), busyBytes);
        int before = leaning;
        leaning = current == null ? 0 : Long.signum(next.map(Raise::to).orElse(0L) - current.to());
        if (current != null && (leaning != before || sample.problem() != null)) {
            return inForce;
        }
        return next.map(it -> new RehashStatus.Raise(
                        shard.isPresent() ? Integer.valueOf(shard.getAsInt()) : null,
                        master.configured(),
                        it.from(),
                        it.to(),
                        it.tableBytes()))
                .orElse(null);
    }
}
