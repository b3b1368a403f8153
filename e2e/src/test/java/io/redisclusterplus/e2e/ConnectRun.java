package io.redisclusterplus.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.e2e.proxy.ProxyProcess;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.TestCertificates;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs the code of docs/connect.md, with the environment that the page's Deployment gives it. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class ConnectRun {
    private static final String PASSWORD = "p@ss:w/rd 100%+#";

    @TempDir
    private Path folder;

    enum Language {
        JAVA("Java", "java", "App.java"),
        PYTHON("Python", "python", "app.py"),
        NODE("Node", "js", "app.js"),
        GO("Go", "go", "main.go");

        private final String heading;
        private final String fence;
        private final String file;

        Language(String heading, String fence, String file) {
            this.heading = heading;
            this.fence = fence;
            this.file = file;
        }

        /** A shell command that takes the file as its last word. */
        String runner() {
            return switch (this) {
                case JAVA -> "java -XX:TieredStopAtLevel=1 -cp '" + System.getProperty("java.class.path") + "'";
                case PYTHON -> "PYTHONPATH='" + client("redis-py") + "' python3";
                case NODE -> "NODE_PATH='" + client("ioredis") + "/node_modules' node";
                case GO -> {
                    assumeTrue(Commands.find("go").isPresent(), "go is not on the PATH");
                    yield "go run -C '" + client("go-redis") + "'";
                }
            };
        }

        private static Path client(String name) {
            return Commands.installed("e2e/clients/install", List.of(name));
        }
    }

    @ParameterizedTest
    @EnumSource
    void theSnippetLogsInWritesAndReads(Language language) throws IOException {
        try (RedisServer redis = RedisServer.withPassword(PASSWORD)) {
            assertGreets(language, "", uri("redis", redis.port()));
            assertThat(redis.<String>ask(jedis -> jedis.get("greeting"))).isEqualTo("hello from " + language.heading);
        }
    }

    @ParameterizedTest
    @EnumSource
    void theSnippetWorksOverTlsOnceItTrustsTheCa(Language language) throws IOException {
        Path certificates = new TestCertificates(folder).issue();
        String trust = snippet("Connect over TLS", "sh")
                .replace("/tmp/truststore", folder + "/truststore")
                .replace("/etc/redis-ca", certificates.toString());
        try (RedisServer redis = RedisServer.withPassword(PASSWORD, RedisServer.overTls(certificates))) {
            assertGreets(language, trust, uri("rediss", redis.port()));
        }
    }

    @Test
    void aShardedGroupTakesAClusterClientOrAnySnippetThroughTheProxy() throws IOException {
        int port = Ports.free();
        try (RedisCluster shards = new RedisCluster(3)) {
            shards.nodes().forEach(node -> node.run(jedis -> jedis.configSet("requirepass", PASSWORD)));
            String code = snippet("Connect to a sharded group", "python");
            for (RedisServer node : shards.nodes()) {
                assertThat(run(Language.PYTHON, code, "", uri("redis", node.port())))
                        .endsWith("hello from a cluster client");
            }
            try (ProxyProcess proxy = new ProxyProcess(
                    Map.of("RCP_PASSWORD", PASSWORD),
                    "--listen=127.0.0.1:" + port,
                    "--backend=" + shards.node(0).address())) {
                proxy.awaitListening();
                for (Language language : Language.values()) {
                    assertGreets(language, "", uri("redis", port));
                }
            }
        }
    }

    private void assertGreets(Language language, String setUp, String uri) throws IOException {
        assertThat(run(language, snippet(language.heading, language.fence), setUp, uri))
                .endsWith("hello from " + language.heading);
    }

    private String run(Language language, String code, String setUp, String uri) throws IOException {
        Path file = Files.writeString(folder.resolve(language.file), code);
        ProcessBuilder shell =
                new ProcessBuilder("timeout", "240", "bash", "-ec", setUp + language.runner() + " '" + file + "'");
        String java = System.getProperty("java.home");
        shell.environment().putAll(Map.of("JAVA_HOME", java, "PATH", java + "/bin:" + System.getenv("PATH")));
        Map<String, String> secret = Map.of("uri", uri, "read-uri", uri);
        for (EnvVar variable : environment()) {
            assertThat(variable.getValueFrom().getSecretKeyRef().getName()).isEqualTo("gallery-connection");
            shell.environment()
                    .put(
                            variable.getName(),
                            secret.get(variable.getValueFrom().getSecretKeyRef().getKey()));
        }
        return Commands.run(shell, "");
    }

    private static List<EnvVar> environment() throws IOException {
        return new KubernetesSerialization()
                .unmarshal(snippet("Give the app its settings", "yaml"), Deployment.class)
                .getSpec()
                .getTemplate()
                .getSpec()
                .getContainers()
                .getFirst()
                .getEnv();
    }

    private static String uri(String scheme, int port) {
        return scheme + "://default:" + URLEncoder.encode(PASSWORD, UTF_8).replace("+", "%20") + "@127.0.0.1:" + port;
    }

    /** The first block of that language under the heading. */
    private static String snippet(String heading, String fence) throws IOException {
        return Pattern.compile("(?s)\n## " + heading + "\n.*?```" + fence + "\n(.*?)```")
                .matcher(Files.readString(Path.of("docs/connect.md")))
                .results()
                .findFirst()
                .orElseThrow(() -> new AssertionError("docs/connect.md has no " + fence + " under " + heading))
                .group(1);
    }
}
