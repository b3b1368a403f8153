package io.redisclusterplus.cli.redact;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RedactorTest {
    private final Redactor redactor = new Redactor();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "connecting to rediss://app:hu/sh@x@old:6379",
                "REDIS_PASSWORD=hush",
                "{\"password\": \"two hush words\"}",
                "Authorization: Bearer hush",
                ">>> 'requirepass \"two hush\"'",
                "sentinel auth-pass shop hush",
                "exporter --redis.password hush",
                "redis-cli -h old -a hush ping",
                "\"AUTH\" \"default\" \"hush\"",
                "ACL SETUSER app on >hush ~*",
                "argv[1]: '\"hush\"'",
                "-----BEGIN EC PRIVATE KEY-----\nhush\n-----END EC PRIVATE KEY-----"
            })
    void whatStandsInAPasswordsPlaceIsRemoved(String text) {
        assertThat(redactor.redact(text)).doesNotContain("hu").contains(Redactor.REDACTED);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "g-1 is master, because g-0 -> g-1 lost its node",
                "The Secret login has no password",
                "docker://redis@sha256:0123",
                "WRONGPASS invalid username-password pair or user is disabled.",
                "secretName: login"
            })
    void otherTextStays(String text) {
        assertThat(redactor.redact(text)).isEqualTo(text);
    }

    @Test
    void aKnownSecretIsRemovedInEachOfItsSpellings() {
        redactor.add("open \"sesame\"\n");

        assertThat(redactor.redact("xopen \"sesame\" open%20%22sesame%22 b3BlbiAic2VzYW1lIg open \\\"sesame\\\""))
                .isEqualTo("x[redacted] [redacted] [redacted] [redacted]");
    }

    @Test
    void aShortSecretIsRemovedOnlyAsAWord() {
        redactor.add("red");
        redactor.add("");

        assertThat(redactor.redact("redis got red.")).isEqualTo("redis got [redacted].");
    }
}
