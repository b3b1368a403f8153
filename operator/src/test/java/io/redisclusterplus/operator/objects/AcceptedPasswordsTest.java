package io.redisclusterplus.operator.objects;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.wire.Sha256;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AcceptedPasswordsTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
    private AcceptedPasswords accepted = AcceptedPasswords.NONE;

    private List<String> at(int second, int overlap, String... present) {
        accepted = AcceptedPasswords.parse(
                accepted.next(Map.of("u", List.of(present)), Duration.ofSeconds(overlap), START.plusSeconds(second))
                        .text());
        return Stream.of("a", "b", "c")
                .filter(password -> accepted.of("u").contains(Sha256.of(password)))
                .toList();
    }

    @Test
    void aReplacedPasswordWorksForTheOverlapFromWhenItWasReplaced() {
        assertThat(at(0, 60, "a")).containsExactly("a");
        assertThat(at(100, 60, "b")).containsExactly("a", "b");
        assertThat(at(159, 60, "c")).containsExactly("a", "b", "c");
        assertThat(at(160, 60, "c")).containsExactly("b", "c");
        assertThat(at(161, 0, "c")).containsExactly("c");
    }

    @Test
    void aSecretThatCannotBeReadLocksNobodyOut() {
        at(0, 0, "a", "b");
        assertThat(at(9999, 0)).containsExactly("a", "b");
    }
}
