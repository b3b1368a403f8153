package io.redisclusterplus.cli.commands;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.migrate.Migration;
import io.redisclusterplus.cli.migrate.ValuesFile;
import io.redisclusterplus.cli.text.TerminalText;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "migrate",
        description = {
            "Prints the group that matches a Bitnami release's values, and lists what it could not carry over.",
            "It needs no cluster. The resource goes to standard output, and the rest to standard error. Example:",
            "  helm get values shop --all | kubectl rcp migrate - --release shop >group.yaml"
        })
final class MigrateCommand extends Subcommand {
    private static final String STANDARD_INPUT = "-";

    @Parameters(paramLabel = "FILE", description = "A values file, or - for standard input. Later files win.")
    private List<String> files = new ArrayList<>();

    @Option(
            names = {"-f", "--values"},
            paramLabel = "FILE",
            description = "The same, as Helm spells it.")
    private List<String> helmFiles = new ArrayList<>();

    @Option(names = "--release", paramLabel = "NAME", description = "The Helm release. By default, the chart's name.")
    private @Nullable String release;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "The new group. By default, the release's full name with -rcp.")
    private @Nullable String name;

    @Option(
            names = "--chart",
            paramLabel = "CHART",
            description = "redis, valkey, redis-cluster or valkey-cluster. By default, the keys decide.")
    private @Nullable String chart;

    @Option(
            names = "--key",
            paramLabel = "PATH",
            description = "Where the chart's values are in the file, such as cache or spec.values.")
    private @Nullable String key;

    @Option(
            names = "--image",
            paramLabel = "IMAGE",
            description = "The group's image. By default, the stock image of the release's version.")
    private @Nullable String image;

    @Option(
            names = "--master",
            paramLabel = "POD",
            description = "With Sentinel, the pod that is master now. By default, the first.")
    private @Nullable String masterPod;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        if (files.isEmpty() == helmFiles.isEmpty()) {
            throw new FailureException(
                    files.isEmpty()
                            ? "name a values file, or - for standard input"
                            : "give every values file with -f, or none. The release's name goes after --release");
        }
        ObjectNode values = JsonNodeFactory.instance.objectNode();
        for (String file : files.isEmpty() ? helmFiles : files) {
            ValuesFile.readInto(values, file.equals(STANDARD_INPUT) ? "the input" : file, read(file));
        }
        Migration migration = Migration.of(
                values, new Migration.Options(release, root.namespace(), name, chart, key, image, masterPod));
        output.print(migration.resource(), () -> new KubernetesSerialization().asYaml(migration.resource()));
        migration.advice().forEach(line -> output.note(TerminalText.plain(line)));
        return 0;
    }

    private static byte[] read(String file) {
        try (InputStream in = file.equals(STANDARD_INPUT) ? System.in : new FileInputStream(file)) {
            return in.readNBytes(ValuesFile.MAX_BYTES + 1);
        } catch (IOException e) {
            throw new FailureException("cannot read " + e.getMessage(), e);
        }
    }
}
