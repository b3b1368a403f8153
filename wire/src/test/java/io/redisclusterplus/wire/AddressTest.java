package io.redisclusterplus.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressTest {
    @ParameterizedTest
    @CsvSource({"redis.example:6379,redis.example,6379", "[::1]:7,::1,7", "127.0.0.1:0,127.0.0.1,0"})
    void readsAndWritesHostAndPort(String text, String host, int port) {
        assertThat(Address.parse(text)).isEqualTo(new Address(host, port)).hasToString(text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "host", "6379", ":6379", "host:65536", "host:-1", "a b:1", "::1:7", "redis://host:1"})
    void refusesAnythingElse(String text) {
        assertThatThrownBy(() -> Address.parse(text)).hasMessageContaining("is not HOST:PORT");
    }
}
