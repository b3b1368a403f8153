package io.redisclusterplus.operator.guard;

import static io.redisclusterplus.api.Figures.size;
import static io.redisclusterplus.operator.guard.Verdicts.members;

import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.api.RehashStatus.Doubling;
import io.redisclusterplus.api.RehashStatus.Raise;
import io.redisclusterplus.operator.status.GroupEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the step from one of the guard's statuses to the next is worth: a write, an Event or nothing. */
public record Changes(@Nullable RehashStatus before, RehashStatus after) {
    private static final Duration FOR_NEWS = Duration.ofSeconds(5);
    private static final Duration FOR_DRIFT = Duration.ofSeconds(30);

    /** A risk and a raise are saved at once, other news within seconds, and figures only when they have moved. */
    public boolean worthSaving(Instant lastSaved, Instant now) {
        if (before == null
                || before.atRisk() != after.atRisk()
                || !before.raises().equals(after.raises())) {
            return true;
        }
        Duration age = Duration.between(lastSaved, now).abs();
        Doubling was = before.next();
        Doubling is = after.next();
        if (!before.reason().equals(after.reason()) || !identity(was).equals(identity(is))) {
            return age.compareTo(FOR_NEWS) >= 0;
        }
        return was != null
                && is != null
                && age.compareTo(after.atRisk() ? FOR_NEWS : FOR_DRIFT) >= 0
                && moved(was, is, now);
    }

    private static List<Object> identity(@Nullable Doubling next) {
        return next == null
                ? List.of()
                : List.of(next.member(), next.engine(), next.database(), next.table(), next.atKeys(), next.bytes());
    }

    private static boolean moved(Doubling was, Doubling is, Instant now) {
        return Math.abs(was.keys() - is.keys()) > is.atKeys() / 50
                || differ(was.neededMaxmemory(), is.neededMaxmemory(), 0.005)
                || differ(was.missingBytes(), is.missingBytes(), 0.1)
                || differ(secondsUntil(was.likeliest(), now), secondsUntil(is.likeliest(), now), 0.2)
                || differ(secondsUntil(was.earliest(), now), secondsUntil(is.earliest(), now), 0.2);
    }

    private static boolean differ(@Nullable Long was, @Nullable Long is, double share) {
        if (was == null || is == null) {
            return !Objects.equals(was, is);
        }
        return Math.abs(was - is) > share * Math.abs(is) + 1;
    }

    private static @Nullable Long secondsUntil(@Nullable String time, Instant now) {
        return time == null ? null : Duration.between(now, Instant.parse(time)).toSeconds();
    }

    public List<GroupEvent> notices() {
        List<GroupEvent> notices = new ArrayList<>();
        if (after.atRisk() && (before == null || !before.reason().equals(after.reason()))) {
            notices.add(new GroupEvent(true, "RehashRisk", after.message()));
        } else if (!after.atRisk() && before != null && before.atRisk()) {
            notices.add(new GroupEvent(false, "RehashRiskOver", after.message()));
        }
        Stream.concat(Stream.ofNullable(before), Stream.of(after))
                .flatMap(status -> status.raises().stream())
                .map(Raise::shardIndex)
                .distinct()
                .forEach(shard -> ofRaise(shard).ifPresent(notices::add));
        return notices;
    }

    private Optional<GroupEvent> ofRaise(OptionalInt shard) {
        Raise was = before == null ? null : before.raiseOf(shard).orElse(null);
        Raise is = after.raiseOf(shard).orElse(null);
        if (is != null && (was == null || is.to() > was.to())) {
            return Optional.of(new GroupEvent(
                    false,
                    "MaxmemoryRaised",
                    "Raised maxmemory on " + members(shard) + " from " + size(was == null ? is.from() : was.to())
                            + " to " + size(is.to()) + ", so that a hash table can double without harm"));
        }
        String now = is == null ? "as configured again" : "down to " + size(is.to());
        return Objects.equals(was, is)
                ? Optional.empty()
                : Optional.of(
                        new GroupEvent(false, "MaxmemoryGivenBack", "maxmemory is " + now + " on " + members(shard)));
    }
}
