package io.redisclusterplus.e2e.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ProcessTest;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/** The packaged proxy, with the clients that are not written in Java. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class ProxyCommandIT extends ProcessTest {
    private static final String PASSWORD = "a secret";

    private final int port = Ports.free();
    private final String listen = "--listen=127.0.0.1:" + port;

    private ProxyProcess proxy(String password, String... arguments) throws IOException {
        return own(new ProxyProcess(Map.of("RCP_PASSWORD", password), arguments));
    }

    private static String client(Map<String, String> environment, String input, String... words) {
        ProcessBuilder command = new ProcessBuilder(words);
        command.environment().putAll(environment);
        command.environment().putAll(Map.of("RCP_PASSWORD", PASSWORD, "REDISCLI_AUTH", PASSWORD));
        return Commands.run(command, input);
    }

    private static String install(String name) {
        return Commands.run("e2e/clients/install", name).lines().toList().getLast();
    }

    @Test
    void redisPyIoredisAndAPipeWorkUnchanged() throws IOException {
        RedisServer master = own(RedisServer.withPassword(PASSWORD, "--repl-diskless-sync-delay", "0"));
        own(RedisServer.withPassword(
                        PASSWORD, "--masterauth", PASSWORD, "--replicaof", "127.0.0.1", "" + master.port()))
                .awaitCaughtUpWith(master);
        String sentinel = "" + Ports.free();
        proxy(PASSWORD, listen, "--backend=localhost:" + master.port(), "--sentinel-listen=127.0.0.1:" + sentinel)
                .awaitListening();
        Map<String, String> libraries =
                Map.of("PYTHONPATH", install("redis-py"), "NODE_PATH", install("ioredis") + "/node_modules");

        assertThat(client(libraries, "", "python3", "e2e/clients/with_redis_py.py", "" + port, sentinel))
                .contains("RESP2 works", "RESP3 works", "Sentinel works");
        assertThat(client(libraries, "", "node", "e2e/clients/with-ioredis.js", "" + port, sentinel))
                .contains("ioredis works");
        assertThat(client(libraries, "INCR n\r\n".repeat(100_000), "redis-cli", "-p", "" + port, "--pipe"))
                .contains("errors: 0, replies: 100000");
        assertThat(master.<String>ask(jedis -> jedis.get("n"))).isEqualTo("100000");
    }

    @Test
    void aNewProcessTakesOverAndASignalDrainsIt(@TempDir Path folder) throws Exception {
        String[] arguments = {
            listen, "--backend=" + own(RedisServer.start()).address(), "--handover-socket=" + folder.resolve("socket")
        };
        ProxyProcess old = proxy("", arguments).awaitListening();
        Jedis jedis = own(Clients.connect("127.0.0.1", port, null));
        jedis.select(3);
        jedis.incr("n");

        ProxyProcess next = proxy("", arguments).awaitListening();

        assertThat(old.end()).startsWith("0 ").contains("Handing 1 clients over");
        assertThat(jedis.incr("n")).isEqualTo(2);
        Commands.run("kill", "" + next.pid());
        assertThat(next.end())
                .startsWith("0 ")
                .contains("Draining 1 clients")
                .doesNotContain("WARN", "Closing the last");
    }

    @Test
    void aReplyThatItCannotHoldCostsOnlyThatCommand() throws IOException {
        RedisServer redis = own(RedisServer.start());
        redis.run(jedis -> jedis.setrange("huge", 50 << 20, "x"));
        own(new ProxyProcess(Map.of("RCP_JAVA_OPTIONS", "-Xmx40m"), listen, "--backend=" + redis.address()))
                .awaitListening();
        Pipeline pipeline = own(Clients.connect("127.0.0.1", port, null)).pipelined();

        pipeline.get("huge");
        pipeline.incr("n");

        assertThat(pipeline.syncAndReturnAll())
                .satisfiesExactly(
                        read -> assertThat(read).asString().contains("has no memory for the reply"),
                        write -> assertThat(write).isEqualTo(1L));
    }

    @Test
    void aMistakeEndsItWithTheCause() throws Exception {
        RedisServer redis = own(RedisServer.withPassword(PASSWORD));
        String backend = "--backend=" + redis.address();

        assertThat(proxy("wrong", listen, backend).end()).startsWith("1 ").contains("WRONGPASS", "RCP_PASSWORD");
        assertThat(proxy(PASSWORD, "--listen=0.0.0.0:" + redis.port(), backend).end())
                .startsWith("1 ")
                .contains("cannot listen on");
        assertThat(proxy("", listen, "--backend=redis").end()).startsWith("2 ").contains("'redis' is not HOST:PORT");
        assertThat(proxy("", listen, backend, "--threads=0").end())
                .startsWith("2 ")
                .contains("from 1 to 256, not 0");
    }
}
