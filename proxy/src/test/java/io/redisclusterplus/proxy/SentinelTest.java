package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.ReadFrom;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.masterreplica.MasterReplica;
import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.RedisSentinelClient;

/** Java's clients in Sentinel mode, at the proxy's own port with the password, and at Sentinel's port without. */
@ParameterizedClass
@ValueSource(booleans = {true, false})
class SentinelTest extends ProxyTest {
    @Parameter
    boolean ownPort;

    private List<RedisServer> group;
    private int port;

    @BeforeEach
    void start() {
        group = group(1, "--user", "app", "on", ">pw", "~*", "&*", "+@all");
        int sentinel = Ports.free();
        ProxyServer proxy = proxy(group.getFirst(), "--sentinel-listen=127.0.0.1:" + sentinel);
        port = ownPort ? sentinel : proxy.address().port();
    }

    private void survivesASwitchover(LongSupplier increment) {
        assertThat(increment.getAsLong()).isEqualTo(1);
        switchOver(group.getFirst(), group.getLast(), List.of(), () -> {});
        assertThat(increment.getAsLong()).isEqualTo(2);
    }

    @Test
    void jedisFindsTheProxy() {
        RedisSentinelClient jedis = own(RedisSentinelClient.builder()
                .masterName("any")
                .sentinels(Set.of(new HostAndPort("127.0.0.1", port)))
                .clientConfig(DefaultJedisClientConfig.builder()
                        .user("app")
                        .password("pw")
                        .timeoutMillis(60_000)
                        .build())
                .build());

        survivesASwitchover(() -> jedis.incr("n"));
    }

    @Test
    void lettuceFindsTheProxy() {
        RedisURI uri = RedisURI.create("redis-sentinel://app:pw@127.0.0.1:" + port + "#mymaster");
        RedisClient lettuce = own(RedisClient.create(uri));
        var plain = own(lettuce.connect()).sync();
        var spread = own(MasterReplica.connect(lettuce, StringCodec.UTF8, uri));
        spread.setReadFrom(ReadFrom.REPLICA_PREFERRED);

        survivesASwitchover(() -> plain.incr("n"));
        assertThat(spread.sync().get("n")).isEqualTo("2");
    }

    @Test
    void aClientWithoutThePasswordLearnsTheAddressAndNoData() {
        client(group.getFirst()).pipeline("SET k v", "ACL SETUSER default >secret");
        Client client = own(new Client(port));

        assertThat(Client.strings(client.ask("SENTINEL get-master-addr-by-name x")))
                .hasSize(2)
                .startsWith("127.0.0.1");
        assertThat(client.ask("SENTINEL FAILOVER x")).startsWith("-ERR rcp-proxy answers only");
        assertThat(client.ask("SUBSCRIBE +switch-master")).endsWith(":1\r\n");
        assertThat(client.pipeline("UNSUBSCRIBE", "AUTH x", "GET k").getLast()).startsWith("-ERR unknown command");
    }
}
