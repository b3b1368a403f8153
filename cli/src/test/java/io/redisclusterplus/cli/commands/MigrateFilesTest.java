package io.redisclusterplus.cli.commands;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Values files as people save them. */
class MigrateFilesTest {
    private static final String VALUES = """
            auth:
              password: hush-hush
            image:
              tag: 8.10
            commonConfiguration: |
              appendonly yes
              maxmemory-policy allkeys-lru
            master:
              podAnnotations:
                example.com/owner: Zoë
            replica:
              replicaCount: 1
            """;

    private static final String JSON = """
            {
            \t"auth": {"password": "hush-hush"}, "image": {"tag": "8.10.2-debian-12-r0"},
            \t"commonConfiguration": "appendonly yes\\r\\nmaxmemory-policy allkeys-lru",
            \t"master": {"podAnnotations": {"example.com\\/owner": "Zo\\u00eb"}},"replica":{"replicaCount":1}
            }""";

    private static final String RESOURCE = """
            ---
            apiVersion: "redisclusterplus.io/v1alpha1"
            kind: "RedisClusterPlus"
            metadata:
              name: "shop-redis-rcp"
            spec:
              replicas: 1
              image: "docker.io/library/redis:8.10"
              resources:
                limits:
                  memory: "1Gi"
              storage:
                size: "8Gi"
                mode: "AOF"
              config:
                maxmemory-policy: "allkeys-lru"
              auth:
                secretName: "shop-redis"
                secretKey: "redis-password"
                defaultUserRules: "-flushdb -flushall"
              podTemplate:
                metadata:
                  annotations:
                    example.com/owner: "Zoë"
              importFrom:
                host: "shop-redis-master"
                secretName: "shop-redis"
                secretKey: "redis-password"
            """;

    @TempDir
    private Path folder;

    static Stream<Named<byte[]>> spellings() {
        String windows = ("USER-SUPPLIED VALUES:\n" + VALUES).replace("\n", "\r\n");
        String merged = VALUES.replace("replicaCount: 1", "<<: [*few, {replicaCount: 9}]");
        return Stream.of(
                text("plain", VALUES),
                text("helm get values", "USER-SUPPLIED VALUES:\n" + VALUES),
                text("helm get values --all", "COMPUTED VALUES:\n" + VALUES + """
                        architecture: replication
                        fullnameOverride: ""
                        commonLabels: {}
                        sentinel: {enabled: false, quorum: 2, service: {type: ClusterIP}}
                        metrics: {enabled: false, image: {tag: "1"}}
                        tls: {enabled: false, authClients: true}
                        """),
                text("JSON", JSON),
                text("CRLF and a BOM", "\uFEFF" + windows),
                text("two files in one", "\uFEFF# The first.\n\uFEFF" + VALUES),
                named("UTF-16 from PowerShell", ("\uFEFF" + windows).getBytes(UTF_16LE)),
                named("UTF-16 with no BOM", windows.getBytes(UTF_16BE)),
                named("Windows-1252", windows.getBytes(Charset.forName("windows-1252"))),
                text("anchors", "x-few: &few {replicaCount: 1}\n" + merged),
                text("under a parent chart", "image: {tag: 1.0}\nredis:\n  enabled: true\n" + VALUES.indent(2)),
                text("beside a disabled chart", "valkey: {enabled: false}\nredis:\n" + VALUES.indent(2)),
                text("several documents", "---\nreplica: {replicaCount: 7}\n---\n---\n" + VALUES + "...\n"));
    }

    private static Named<byte[]> text(String name, String text) {
        return named(name, text.getBytes(UTF_8));
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void everySpellingGivesTheSameResource(byte[] content) throws IOException {
        Invocation run = migrate(content);

        assertThat(run.out()).as(run.err()).isEqualTo(RESOURCE);
        assertThat(run.err()).doesNotContain("hush", "VALUES", "sentinel", "metrics");
    }

    @Test
    void standardInputIsLaidOverAnEarlierFile() throws IOException {
        Path first = Files.writeString(folder.resolve("first.yaml"), VALUES.replace("Count: 1", "Count: 5"));
        InputStream before = System.in;
        System.setIn(new ByteArrayInputStream("replica: {replicaCount: '1'}".getBytes(UTF_8)));
        try {
            assertThat(Invocation.of("migrate", "-f", first.toString(), "-f", "-", "--release=shop")
                            .out())
                    .isEqualTo(RESOURCE);
        } finally {
            System.setIn(before);
        }
    }

    @ParameterizedTest
    @CsvSource({"''", "null", "{}", "# nothing", "USER-SUPPLIED VALUES:\\nnull"})
    void emptyValuesAreTheChartsDefaults(String content) throws IOException {
        Invocation run = migrate(content.replace("\\n", "\n").getBytes(UTF_8));

        assertThat(run.out()).contains("replicas: 3", "redis:8\"", "shop-redis-master");
        assertThat(run.err()).contains("The values are empty", "Not carried over: nothing.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            auth:\\n  password: "hush                     |                    | not valid YAML at line 2
            auth:\\n  password: *hush                     |                    | not valid YAML at line 2
            auth:\\n\\tpassword: hush                     |                    | not tabs
            auth: {password: {{ hush }}}                  |                    | Helm template
            hush                                          |                    | must be a map
            a: &a [*a]                                    |                    | refer to themselves
            {apiVersion: v1, kind: Secret}                |                    | Kubernetes manifest
            cache: {architecture: standalone}             |                    | --key, from: cache
            {redis: {auth: {}}, valkey: {auth: {}}}       |                    | --key, from: redis, valkey
            architecture: hush                            |                    | standalone or replication
            replica: {replicaCount: hush}                 |                    | replica.replicaCount must be a whole
            auth: {enabled: "false"}                      |                    | without quotes
            auth: {existingSecret: "{{ include hush }}"}  |                    | auth.existingSecret is not a plain
            master: {persistence: {size: 8 GB}}           |                    | must be a Kubernetes quantity
            commonConfiguration: appendonly maybe         |                    | (appendonly) must be yes or no
            cluster: {nodes: 2}                           |                    | give 1 masters
            {}                                            | --name=shop-redis  | the same names as the release's
            {}                                            | --name=Shop        | must start with a letter
            {}                                            | --chart=mysql      | --chart must be
            {}                                            | --key=cache        | no map under the key
            {}                                            | --master=x         | only for a release with Sentinel
            sentinel: {enabled: true}                     | --master=x         | such as shop-redis-node-0
            {}                                            | /no/such/file      | cannot read /no/such/file
            """)
    void badInputNamesItsCauseAndNoPassword(String content, String option, String cause) throws IOException {
        Invocation run = migrate(
                content.replace("\\n", "\n").replace("\\t", "\t").getBytes(UTF_8),
                option == null ? new String[0] : new String[] {option});

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains(cause).doesNotContain("hush").hasLineCount(1);
        assertThat(run.out()).isEmpty();
    }

    private Invocation migrate(byte[] content, String... options) throws IOException {
        Path file = Files.write(folder.resolve("values.yaml"), content);
        return Invocation.of(Stream.concat(
                        Stream.of("migrate", "--kubeconfig=/no/cluster", "--release=shop", file.toString()),
                        Stream.of(options))
                .toArray(String[]::new));
    }
}
