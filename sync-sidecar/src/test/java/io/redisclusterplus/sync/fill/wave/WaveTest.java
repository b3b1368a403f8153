package io.redisclusterplus.sync.fill.wave;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.wire.Address;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WaveTest {
    private static final long TICK = Duration.ofMillis(100).toNanos();
    private static final long WINDOW = 3200;
    private static final String SOURCE = "source";

    private final Wave wave = new Wave();
    private final Map<String, Member> members = new LinkedHashMap<>();
    private long now;

    private final class Member {
        final Joiner joiner;
        long position;
        long step;
        double link = 1;
        double load = 0.1;
        long linkNanos;
        long loadNanos;
        int percent;
        int failedRelay;
        boolean silent;
        Directions.Relay relay;

        Member(String name) {
            joiner = wave.join(name, new Address(name, 1), now);
            members.put(name, this);
            report();
        }

        void report() {
            JoinerProgress progress = new JoinerProgress(
                    position, Math.max(0, position - WINDOW), percent, false, false, linkNanos, loadNanos, failedRelay);
            relay = wave.route(joiner, progress, now).orElse(null);
        }
    }

    private void run(int ticks) {
        for (int i = 0; i < ticks; i++) {
            now += TICK;
            for (Member member : members.values()) {
                if (!member.silent) {
                    member.position += member.step;
                    member.linkNanos += (long) (member.link * TICK);
                    member.loadNanos += (long) (member.load * TICK);
                    member.report();
                }
            }
        }
    }

    private void chain(String... names) {
        Stream.of(names).forEach(name -> new Member(name).step = 100);
    }

    private String upstreamOf(String name) {
        Directions.Relay relay = members.get(name).relay;
        return relay == null ? SOURCE : relay.name();
    }

    private List<String> upstreams() {
        return members.keySet().stream().map(this::upstreamOf).toList();
    }

    @Test
    void joinersFormOneChainAndKeepIt() {
        chain("a", "b", "c");
        run(100);
        assertThat(upstreams()).containsExactly(SOURCE, "a", "b");
    }

    @Test
    void equallySlowRedisesAreNoReasonToBreakTheChain() {
        chain("a", "b", "c");
        members.values().forEach(member -> {
            member.link = 0.05;
            member.load = 1;
        });
        run(100);
        assertThat(upstreams()).containsExactly(SOURCE, "a", "b");
    }

    @Test
    void theChainClosesOverARelayThatLeft() {
        chain("a", "b", "c");
        run(10);
        wave.leave(members.remove("b").joiner);
        run(1);
        assertThat(upstreams()).containsExactly(SOURCE, "a");
    }

    @Test
    void theChainClosesOverARelayThatFellSilent() {
        chain("a", "b", "c");
        run(10);
        members.get("b").silent = true;
        run(31);
        assertThat(upstreamOf("c")).isEqualTo("a");
    }

    @Test
    void nobodyReadsFromARelayThatSendsFarSlowerThanItReceives() {
        chain("a", "b", "c");
        members.get("b").link = 0.05;
        run(25);
        assertThat(upstreams()).containsExactly(SOURCE, "a", "a");
    }

    @Test
    void aJoinerWhoseRedisCrawlsIsTakenOutOfTheChain() {
        chain("a", "b", "c");
        members.values().forEach(member -> member.link = 0.05);
        members.get("b").load = 1;
        run(25);
        assertThat(upstreams()).containsExactly(SOURCE, SOURCE, "a");
    }

    @Test
    void aSourceThatStallsDoesNotMakeItsReaderAStraggler() {
        chain("a");
        run(20);
        members.get("a").step = 0;
        run(25);
        new Member("b").step = 50;
        run(25);
        assertThat(upstreams()).containsExactly(SOURCE, "a");
    }

    @Test
    void anEarlyJoinerWaitsForOneThatMissedItsWindow() {
        chain("early");
        run(50);
        chain("late");
        run(1);
        assertThat(upstreams()).containsExactly("late", SOURCE);
    }

    @Test
    void aJoinerPastHalfWayDoesNotWait() {
        chain("early");
        members.get("early").percent = 60;
        run(50);
        chain("late");
        run(1);
        assertThat(upstreams()).containsExactly(SOURCE, SOURCE);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void everyJoinerAlwaysHasAWayToTheSource(int seed) {
        Random random = new Random(seed);
        for (int step = 0; step < 2000; step++) {
            if (members.size() < 12) {
                new Member("m" + step).step = random.nextInt(200);
            }
            String name = List.copyOf(members.keySet()).get(random.nextInt(members.size()));
            Member member = members.get(name);
            switch (random.nextInt(12)) {
                case 0 -> wave.leave(members.remove(name).joiner);
                case 1 -> member.failedRelay = member.relay == null ? 0 : member.relay.id();
                case 2 -> member.link = random.nextDouble();
                default -> member.load = random.nextDouble();
            }
            run(1);
            for (String start : members.keySet()) {
                assertThat(Stream.iterate(start, at -> at.equals(SOURCE) ? at : upstreamOf(at))
                                .limit(14))
                        .contains(SOURCE);
            }
        }
    }

    @Test
    void compressionGoesOffWhereLinksHaveRoomAndComesBackWhereTheyHaveNone() {
        Compression compression = new Compression(false);
        compression.observe(0.3, 0.2);
        assertThat(compression.on())
                .as("the link is idle only because of compression")
                .isTrue();
        compression.observe(0.3, 0.75);
        assertThat(compression.on()).isFalse();
        compression.observe(0.6, 0.75);
        assertThat(compression.on()).isFalse();
        compression.observe(0.95, 0.75);
        assertThat(compression.on()).isTrue();
    }
}
