package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MetricsTest extends ProxyTest {
    @Test
    void commandsAreTimedAndKeysAreNamedOnlyOnRequest() throws IOException {
        RedisServer redis = redis();
        ProxyServer discreet = proxy(redis);
        ProxyServer naming = proxy(redis, "--hot-key-labels=1");

        for (ProxyServer proxy : List.of(discreet, naming)) {
            client(proxy).pipeline("GET hot", "GET hot", "MGET hot \"\377", "DEBUG SLEEP 0.02", "MADEUP");
        }

        assertThat(metric(discreet, "command_duration_seconds_count{command=\"get\"}"))
                .isEqualTo(2);
        assertThat(metric(discreet, "command_duration_seconds_sum{command=\"debug\"}"))
                .isGreaterThanOrEqualTo(0.02);
        assertThat(get(discreet, "/metrics")).contains("command=\"unknown\"").doesNotContain("key=");
        assertThat(metric(naming, "hot_key_requests{key=\"hot\"}"))
                .isEqualTo(metric(naming, "hot_key_requests"))
                .isEqualTo(3);
        assertThat(get(discreet, "/hotkeys"))
                .isEqualTo("200 [{\"key\":\"hot\",\"count\":3},{\"key\":\"\\\"\\\\xff\",\"count\":1}]");
    }

    @Test
    void aHotKeyStandsOutOfManyColdOnes() throws IOException {
        ProxyServer proxy = proxy(redis());
        Client client = client(proxy);

        for (int batch = 0; batch < 50; batch++) {
            int base = 1000 * batch;
            client.pipeline(IntStream.range(base, base + 1000)
                    .mapToObj(i -> i % 5 == 0 ? "GET hot" : "GET cold" + i)
                    .toArray(String[]::new));
        }

        assertThat(get(proxy, "/hotkeys")).startsWith("200 [{\"key\":\"hot\"");
        assertThat(metric(proxy, "hottest_key_requests")).isBetween(3000.0, 30_000.0);
    }
}
