package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.ScanIterator;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisPubSub;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.Transaction;

/** Jedis and Lettuce, used as an application would use them. */
class JavaClientsTest extends ProxyTest {
    private static final String SCRIPT = "return redis.call('GET', KEYS[1])";

    private int port;

    @BeforeEach
    void startWithAUser() {
        List<RedisServer> group = group(1);
        group.forEach(server -> direct(server, "ACL SETUSER app on >pw ~* &* +@all"));
        port = proxy(group.getFirst()).address().port();
    }

    private Jedis jedis(RedisProtocol protocol) {
        return own(Clients.connect(
                "127.0.0.1",
                port,
                "pw",
                settings -> settings.user("app")
                        .protocol(protocol)
                        .database(1)
                        .clientName("jedis")
                        .clientSetInfoConfig(ClientSetInfoConfig.DEFAULT)));
    }

    @ParameterizedTest
    @EnumSource(names = {"RESP2", "RESP3"})
    void jedisWorks(RedisProtocol protocol) {
        Jedis jedis = jedis(protocol);
        Pipeline pipeline = jedis.pipelined();
        IntStream.range(0, 2000).forEach(i -> pipeline.incr("n"));
        assertThat(pipeline.syncAndReturnAll())
                .isEqualTo(LongStream.rangeClosed(1, 2000).boxed().toList());
        jedis.watch("n");
        Transaction transaction = jedis.multi();
        transaction.incr("n");
        assertThat(transaction.exec()).containsExactly(2001L);
        assertThat(jedis.evalsha(jedis.scriptLoad(SCRIPT), 1, "n")).isEqualTo("2001");
        assertThat(jedis.clientInfo()).contains("name=jedis", "db=1", "user=app", "lib-name=jedis");
        List<String> heard = new ArrayList<>();

        jedis(protocol)
                .subscribe(
                        new JedisPubSub() {
                            @Override
                            public void onSubscribe(String channel, int count) {
                                jedis.publish(channel, "hello");
                            }

                            @Override
                            public void onMessage(String channel, String message) {
                                heard.add(message);
                                unsubscribe();
                            }
                        },
                        "news");

        assertThat(heard).containsExactly("hello");
    }

    @ParameterizedTest
    @EnumSource
    void lettuceWorks(ProtocolVersion protocol) throws Exception {
        RedisClient lettuce = own(RedisClient.create("redis://app:pw@127.0.0.1:" + port + "/1?clientName=lettuce"));
        lettuce.setOptions(ClientOptions.builder().protocolVersion(protocol).build());
        var connection = own(lettuce.connect());
        var commands = connection.sync();
        List<RedisFuture<String>> reads = new ArrayList<>();
        for (int i = 0; i < 500; i++) {
            connection.async().set("k" + i, "v" + i);
            reads.add(connection.async().get("k" + i));
        }
        assertThat(reads.stream().map(read -> read.toCompletableFuture().join()))
                .isEqualTo(IntStream.range(0, 500).mapToObj(i -> "v" + i).toList());
        assertThat(ScanIterator.scan(commands).stream().distinct()).hasSize(500);
        commands.multi();
        commands.rpush("jobs", "one");
        assertThat(commands.exec()).containsExactly(1L);
        assertThat(commands.blpop(60, "jobs").getValue()).isEqualTo("one");
        assertThat(commands.<String>eval(SCRIPT, ScriptOutputType.VALUE, "k7")).isEqualTo("v7");
        assertThat(commands.clientGetname()).isEqualTo("lettuce");
        CompletableFuture<String> heard = new CompletableFuture<>();
        var subscriber = own(lettuce.connectPubSub());
        subscriber.addListener(new RedisPubSubAdapter<>() {
            @Override
            public void message(String channel, String message) {
                heard.complete(message);
            }
        });
        subscriber.sync().subscribe("news");

        commands.publish("news", "hello");

        assertThat(heard.get()).isEqualTo("hello");
    }
}
