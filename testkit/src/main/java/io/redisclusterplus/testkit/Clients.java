package io.redisclusterplus.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;

/** The Redis commands that many tests need. */
public final class Clients {
    private Clients() {}

    public static Jedis connect(String host, int port, @Nullable String password) {
        return connect(host, port, password, settings -> {});
    }

    /** With other timeouts, a user or TLS. */
    public static Jedis connect(
            String host, int port, @Nullable String password, Consumer<DefaultJedisClientConfig.Builder> change) {
        DefaultJedisClientConfig.Builder settings = DefaultJedisClientConfig.builder()
                .serverDefaultProtocol()
                .clientSetInfoConfig(ClientSetInfoConfig.DISABLED)
                .password(password)
                .timeoutMillis(120_000);
        change.accept(settings);
        return new Jedis(new HostAndPort(host, port), settings.build());
    }

    /** Over TLS, trusting the folder's ca.crt. */
    @SuppressWarnings("deprecation")
    public static Jedis connect(String host, int port, @Nullable String password, Path certificates) {
        return connect(
                host,
                port,
                password,
                settings -> settings.ssl(true).sslSocketFactory(TestCertificates.trusting(certificates)));
    }

    /** One field of INFO, or "" when it is absent. */
    public static String info(Jedis jedis, String field) {
        return field(jedis.info("everything"), field);
    }

    public static String field(String info, String field) {
        return info.lines()
                .filter(line -> line.startsWith(field + ":"))
                .map(line -> line.substring(field.length() + 1))
                .findFirst()
                .orElse("");
    }

    public static String digest(Jedis jedis) {
        return new String((byte[]) command(jedis, "DEBUG", "DIGEST"), UTF_8);
    }

    public static Object command(Jedis jedis, String name, String... arguments) {
        return jedis.sendCommand(() -> name.getBytes(UTF_8), arguments);
    }
}
