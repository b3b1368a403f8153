package io.redisclusterplus.cli.commands;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What needs no cluster. The kubeconfig names a closed port on loopback. */
class ArgumentsTest {
    private String kubeconfig;

    @BeforeEach
    void writeKubeconfig(@TempDir Path folder) throws IOException {
        kubeconfig = "--kubeconfig=" + Files.writeString(folder.resolve("config"), """
                current-context: closed
                contexts: [{name: closed, context: {cluster: closed, user: nobody}}]
                clusters: [{name: closed, cluster: {server: "https://127.0.0.1:1"}}]
                users: [{name: nobody, user: {token: none}}]
                """);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            status                                | Unable to connect to the server
            status --context elsewhere            | context "elsewhere" does not exist
            status --kubeconfig /no/such/file     | /no/such/file does not exist
            status -n a/b                         | is not the name of a namespace
            status g -A                           | cannot be named together
            status -o xml                         | but was 'xml'
            stats                                 | Did you mean
            switchover                            | Missing required parameter: 'NAME'
            switchover g --timeout 5              | not a time such as 30s
            backup g --bucket b                   | --bucket needs --secret
            backup g --bucket b --volume v        | either --bucket or --volume
            console --port 70000                  | --port must be
            report g --tail -1                    | --tail must be
            migrate                               | name a values file
            migrate shop -f values.yaml           | goes after --release
            """)
    void badInputEndsWithItsCauseAndTheExitCodeOne(String arguments, String cause) {
        Invocation run = Invocation.of(Stream.concat(Stream.of(kubeconfig), Stream.of(arguments.split(" ")))
                .toArray(String[]::new));

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains(cause).doesNotContain("\tat ");
        assertThat(run.out()).isEmpty();
    }

    @Test
    void completionKnowsCommandsOptionsAndValuesAndIsQuietWithoutACluster() {
        assertThat(Completion.of(List.of("s")))
                .startsWith("status\t")
                .contains("\nswitchover\t")
                .endsWith("\n:4\n");
        assertThat(Completion.of(List.of("status", "--w")))
                .startsWith("--watch\t")
                .hasLineCount(2);
        assertThat(Completion.of(List.of("migrate", "val"))).isEqualTo(":0\n");
        assertThat(Completion.of(List.of("doctor", "-o", ""))).isEqualTo("json\nyaml\n:4\n");
        assertThat(Completion.of(List.of("switchover", "--output=y"))).isEqualTo("yaml\n:4\n");
        assertThat(Completion.of(List.of("status", kubeconfig, "--context", "")))
                .isEqualTo("closed\n:4\n");
        assertThat(Completion.of(List.of("status", kubeconfig, ""))).isEqualTo(":4\n");
    }
}
