package io.redisclusterplus.sync.shard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Freeze;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.TestCertificates;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

class ConfirmingRelayTest {
    private static final int KEYS = 300;

    private static Object migrate(RedisServer source, ConfirmingRelay relay) {
        Stream<String> command = Stream.of(
                relay.entrance().host(),
                Integer.toString(relay.entrance().port()),
                "",
                "0",
                "60000",
                "REPLACE",
                "KEYS");
        return source.ask(jedis -> Clients.command(
                jedis,
                "MIGRATE",
                Stream.concat(command, jedis.keys("*").stream()).toArray(String[]::new)));
    }

    private static long size(RedisServer redis) {
        return redis.ask(Jedis::dbSize);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theSourceLetsAKeyGoOnlyOnceAReplicaOfTheTargetHasIt(boolean encrypted, @TempDir Path folder)
            throws IOException {
        Path certificates = encrypted ? new TestCertificates(folder).issue() : null;
        String[] settings = encrypted
                ? RedisServer.overTls(certificates, "--tls-cluster", "yes", "--repl-diskless-sync-delay", "0")
                : new String[] {"--repl-diskless-sync-delay", "0"};
        try (RedisServer source = RedisServer.start(settings);
                RedisServer target = RedisServer.start(settings);
                RedisServer replica = RedisServer.start(settings);
                ConfirmingRelay relay =
                        new ConfirmingRelay(Address.parse(target.address()), encrypted ? Tls.in(certificates) : null)) {
            replica.run(jedis -> jedis.replicaof("127.0.0.1", target.port()));
            replica.awaitCaughtUpWith(target);
            source.run(jedis -> IntStream.range(0, KEYS)
                    .forEach(key -> jedis.set(
                            "key\r\n" + key, UUID.randomUUID().toString().repeat(key))));
            String data = source.digest();

            Freeze frozen = replica.freeze();
            assertThatThrownBy(() -> migrate(source, relay)).hasMessageContaining("no replica of the target confirmed");
            assertThat(source.digest()).isEqualTo(data);
            assertThat(size(target)).isZero();

            frozen.close();
            Eventually.waiting("the keys to move").ignoreExceptions().until(() -> migrate(source, relay) != null);
            target.kill();
            assertThat(size(source)).isZero();
            assertThat(replica.digest()).isEqualTo(data);
        }
    }
}
