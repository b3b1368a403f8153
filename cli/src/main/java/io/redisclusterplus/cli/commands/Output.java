package io.redisclusterplus.cli.commands;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.PrintWriter;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code -o}, and the printing that it chooses. */
final class Output {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FORMAT",
            description = "json or yaml.")
    private @Nullable Format format;

    enum Format {
        JSON,
        YAML
    }

    boolean isText() {
        return format == null;
    }

    String render(Object value, Supplier<String> text) {
        if (format == null) {
            return text.get();
        }
        KubernetesSerialization serialization = new KubernetesSerialization();
        JsonNode tree = serialization.convertValue(value, JsonNode.class);
        // As kubectl does.
        tree.findParents("managedFields")
                .forEach(metadata -> metadata.withObject("").remove("managedFields"));
        return format == Format.JSON ? tree.toPrettyString() + "\n" : serialization.asYaml(tree);
    }

    void print(Object value, Supplier<String> text) {
        print(render(value, text));
    }

    /** Prints the text, and says whether anybody still reads the output. */
    boolean print(String text) {
        PrintWriter out = command.commandLine().getOut();
        out.print(text);
        return !out.checkError() && !System.out.checkError();
    }

    /** Prints a line that is not the result, and so must stay out of a pipe. */
    void note(String line) {
        command.commandLine().getErr().println(line);
    }
}
