package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(240)
class CommandLineIT extends ProcessTest {
    private final String source = freeAddress();

    @Test
    void pullFillsARedisShowsProgressAndExits() {
        RedisServer master = redisWithImages(100);
        RedisServer replica = own(RedisServer.start());
        serve(master, source);

        String output = pull(source, replica).endsWith(0);

        assertThat(output).contains("100%", "It now follows " + master.address());
        assertThat(replica.digest()).isEqualTo(master.digest());
        assertThat(replica.info("master_link_status")).isEqualTo("up");
    }

    @Test
    void aSourceThatDiesGivesAnErrorAndARetry() {
        RedisServer master = redisWithImages(400);
        RedisServer replica = slowRedis();
        Product first = serve(master, source, "--table-size", "8Mi");
        Product pull = pull(source, replica, "--transport", "tcp", "--table-size", "8Mi", "--retries", "20")
                .awaitOutput("%");

        first.close();
        replica.run(jedis -> jedis.configSet("key-load-delay", "0"));
        pull.awaitOutput("trying again");
        serve(master, source);

        assertThat(pull.endsWith(0)).contains("the source at " + source);
        assertThat(replica.digest()).isEqualTo(master.digest());
    }

    @ParameterizedTest
    @ValueSource(strings = {"tcp", "auto"})
    void anInterruptedPullLeavesRedisAsItWas(String transport) {
        RedisServer master = redisWithImages(400);
        RedisServer target = slowRedis();
        target.run(jedis -> jedis.set("mine", "kept"));
        serve(master, source);
        Product pull = pull(source, target, "--transport", transport).awaitOutput("%");
        Eventually.holds("loading", () -> target.count("loading") == 1);

        pull.process().destroy();
        pull.endsWith(143);

        assertThat(target.info("role")).isEqualTo("master");
        assertThat(target.<Set<String>>ask(jedis -> jedis.keys("*"))).containsExactly("mine");
        assertThat(target.setting("repl-diskless-load")).isEqualTo("disabled");
        assertThat(target.setting("masterauth")).isEmpty();
    }

    @Test
    void aPasswordFileIsReadAsEditorsSaveIt(@TempDir Path folder) throws IOException {
        RedisServer master = own(RedisServer.withPassword("pä ss"));
        RedisServer replica = own(RedisServer.withPassword("pä ss"));
        serve(
                master,
                source,
                "--password-file",
                Files.writeString(folder.resolve("utf8"), "\uFEFFpä ss\r\n").toString());

        assertThat(pull(source, replica).endsWith(1)).contains("NOAUTH", "RCP_PASSWORD");
        pull(
                        source,
                        replica,
                        "--password-file",
                        Files.writeString(folder.resolve("utf16"), "pä ss\n", StandardCharsets.UTF_16)
                                .toString())
                .endsWith(0);
    }

    @Test
    void badInputGetsAnErrorThatNamesTheCause() {
        RedisServer redis = own(RedisServer.start());
        String nobody = freeAddress();

        assertThat(pull("nonsense", redis).endsWith(2)).contains("--from", "is not HOST:PORT");
        assertThat(pull(source, redis, "--transport", "udp").endsWith(2)).contains("--transport");
        assertThat(pull(source, redis, "--table-size", "1Mi").endsWith(2)).contains("8Mi to 2Gi");
        assertThat(pull(nobody, redis, "--retries", "0").endsWith(1))
                .contains("cannot connect to the source at " + nobody);
        assertThat(pull(redis.address(), redis, "--retries", "0").endsWith(1)).contains("is not an rcp-sync");
        assertThat(own(Product.start("serve", "--redis", nobody, "--listen", source))
                        .endsWith(1))
                .contains("cannot reach Redis at " + nobody);
        assertThat(own(Product.start("serve", "--redis", redis.address(), "--listen", redis.address()))
                        .endsWith(1))
                .contains("cannot listen on");
        assertThat(redis.info("role")).isEqualTo("master");
    }

    @Test
    void everyCommandHasHelp() {
        assertThat(own(Product.start("--help")).endsWith(0)).contains("serve", "pull");
        assertThat(own(Product.start("pull", "--help")).endsWith(0))
                .contains("--transport=tcp|rdma|auto", "Exit codes");
        assertThat(own(Product.start("serve", "--help")).endsWith(0)).contains("--listen=H:P");
    }
}
