package io.redisclusterplus.operator.objects;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TokenRotationTest {
    private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
    private static final Instant LATER = NOW.plus(TokenRotation.TIME_FOR_PROXIES);

    private TokenRotation rotation = new TokenRotation(new Credentials(Map.of("token", "old")).withOwnKeys());

    private TokenRotation.Holder upToDate(String name) {
        return new TokenRotation.Holder(
                name, "10.0.0.1", rotation.secrets().tokens().digest(), false);
    }

    private List<String> step(Instant now, TokenRotation.Holder... others) {
        rotation = rotation.step(
                Stream.concat(Stream.of(upToDate("g-0")), Stream.of(others)).toList(), now);
        return rotation.secrets().tokens().accepted();
    }

    private void type(String token) {
        rotation = new TokenRotation(rotation.secrets().with(Map.of("token", token)));
    }

    @Test
    void eachStepWaitsForEveryMemberAndTheLastForProxiesAndFills() {
        assertThat(step(NOW)).containsExactly("old");
        rotation = rotation.asked("now", false);
        TokenRotation.Holder behind = upToDate("g-1");
        String next = step(NOW, behind).getLast();

        assertThat(step(LATER, behind)).containsExactly("old", next);
        assertThat(rotation.waitingFor(List.of(behind), LATER))
                .hasValueSatisfying(what -> assertThat(what).startsWith("g-1 "));
        assertThat(step(NOW)).containsExactly(next, "old");
        assertThat(step(LATER.minusSeconds(1))).hasSize(2);
        assertThat(step(
                        LATER,
                        new TokenRotation.Holder("g-1", null, upToDate("g-1").tokens(), true)))
                .hasSize(2);
        assertThat(step(LATER)).containsExactly(next);
        assertThat(rotation.secrets().tokens().members()).containsExactly("10.0.0.1");
        assertThat(rotation.underWay()).isTrue();

        step(LATER);
        assertThat(rotation.asked("now", false).underWay()).isFalse();
        assertThat(rotation.asked("", false).underWay()).isFalse();
        assertThat(rotation.asked("now", true).underWay()).isTrue();
    }

    @Test
    void aRequestDuringARotationIsFollowedByAnother() {
        rotation = rotation.asked("first", false);
        String first = step(NOW).getLast();
        step(NOW);
        rotation = rotation.asked("second", false);

        assertThat(step(LATER)).containsExactly(first);
        assertThat(step(LATER)).hasSize(2).startsWith(first);
    }

    @Test
    void aTypedTokenIsBroughtInTheSameWayEvenIfItIsTypedAgainHalfWay() {
        type("typed\r\n");
        assertThat(step(NOW)).containsExactly("old", "typed");
        assertThat(step(NOW)).containsExactly("typed", "old");
        type("other");

        assertThat(step(LATER)).containsExactly("typed");
        assertThat(step(LATER)).containsExactly("typed", "other");
    }
}
