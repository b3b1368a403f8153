package io.redisclusterplus.cli.cluster;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs kubectl on the same cluster, for what needs a terminal or a stream. */
public record Kubectl(@Nullable Path kubeconfig, @Nullable String context) {
    public ProcessBuilder command(String namespace, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of("kubectl", "--namespace=" + namespace));
        if (kubeconfig != null) {
            command.add("--kubeconfig=" + kubeconfig);
        }
        if (context != null) {
            command.add("--context=" + context);
        }
        command.addAll(arguments);
        return new ProcessBuilder(command);
    }

    public ProcessBuilder exec(String namespace, String pod, String container, boolean terminal, List<String> command) {
        List<String> arguments =
                new ArrayList<>(List.of("exec", "--stdin", "--tty=" + terminal, pod, "--container=" + container, "--"));
        arguments.addAll(command);
        return command(namespace, arguments);
    }

    public static Process start(ProcessBuilder command) {
        try {
            return command.start();
        } catch (IOException e) {
            throw new FailureException(
                    "this needs " + command.command().getFirst() + " on the PATH: " + e.getMessage(), e);
        }
    }
}
