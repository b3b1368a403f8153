package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Address;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

class RedisWatchTest {
    @Test
    void itSaysNothingUntilRedisEnds() {
        AtomicInteger hangUps = new AtomicInteger();
        try (RedisServer redis = RedisServer.start("--user", "watcher", "on", ">secret");
                RedisWatch watch = new RedisWatch(
                        Address.parse(redis.address()),
                        () -> new Login("watcher", "secret"),
                        hangUps::incrementAndGet)) {
            watch.start();
            Eventually.holds(
                    "its login", () -> redis.<String>ask(Jedis::clientList).contains("user=watcher"));
            assertThat(hangUps).hasValue(0);

            redis.kill();

            Eventually.holds("the news", () -> hangUps.get() > 0);
        }
    }
}
