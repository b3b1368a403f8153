package io.redisclusterplus.e2e.soak;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;

/**
 * Some faults that overlap, and what they may cost between them. Most rounds hurt one member, so that the promises
 * which hold through the loss of any one can be checked.
 */
record Round(List<Strike> strikes) {
    private static final int BEGIN_WITHIN_MILLIS = 8000;
    private static final int SHORTEST_MILLIS = 3000;
    private static final int LONGEST_MILLIS = 14_000;

    /** One fault on one pod, from some time after the round's start. */
    record Strike(SoakFault fault, String pod, Duration after, Duration lasts) {}

    /** {@code master} is hit more often than the other {@code members}. */
    static Round pick(Random random, List<SoakFault> faults, String master, List<String> members) {
        String victim = random.nextInt(3) > 0 ? master : members.get(random.nextInt(members.size()));
        boolean harmless = random.nextInt(4) == 0 && faults.stream().anyMatch(fault -> !fault.cost.losesMember());
        boolean anybody = random.nextInt(5) == 0;
        List<SoakFault> choices = new ArrayList<>(faults.stream()
                .filter(fault -> !harmless || !fault.cost.losesMember())
                .toList());
        Collections.shuffle(choices, random);
        return new Round(choices.stream()
                .limit(2 + random.nextInt(3))
                .map(fault -> new Strike(
                        fault,
                        anybody ? members.get(random.nextInt(members.size())) : victim,
                        Duration.ofMillis(random.nextInt(BEGIN_WITHIN_MILLIS)),
                        Duration.ofMillis(random.nextInt(SHORTEST_MILLIS, LONGEST_MILLIS))))
                .toList());
    }

    /** Whether every acknowledged write must be kept. */
    boolean losesNothing() {
        return strikes.stream().noneMatch(strike -> strike.fault().cost.losesMember());
    }

    /** Whether every write that {@code WAIT 1} confirmed must be. */
    boolean losesOneMemberAtMost() {
        return losesNothing()
                || (strikes.stream().map(Strike::pod).distinct().count() == 1
                        && strikes.stream().noneMatch(strike -> strike.fault().reachesOtherPods()));
    }

    /** {@code failover} is what one takes at most. With several members hurt, there may be none until all are back. */
    Duration longestOutage(Duration failover) {
        boolean one = losesOneMemberAtMost()
                && strikes.stream().noneMatch(strike -> strike.fault().cost == SoakFault.Cost.EVERY_POD);
        return strikes.stream()
                .filter(strike -> !one
                        || strike.fault().cost == SoakFault.Cost.ITS_TIME
                        || strike.fault().cost == SoakFault.Cost.MEMBER_AND_ITS_TIME)
                .map(Strike::lasts)
                .reduce(one ? failover : failover.plusSeconds(45), Duration::plus);
    }

    @Override
    public String toString() {
        return strikes.stream()
                .map(strike -> strike.fault().name().toLowerCase(Locale.ROOT) + " " + strike.pod())
                .collect(Collectors.joining(", "));
    }
}
