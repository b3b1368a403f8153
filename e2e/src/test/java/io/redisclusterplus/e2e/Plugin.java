package io.redisclusterplus.e2e;

import io.redisclusterplus.e2e.cluster.Namespace;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code kubectl rcp}, found by kubectl in {@code dist/bin}. */
public record Plugin(Namespace namespace) {
    private ProcessBuilder command(String... arguments) {
        List<String> words = new ArrayList<>(List.of("kubectl", "rcp", "-n", namespace.name()));
        words.addAll(List.of(arguments));
        return withEnvironment(new ProcessBuilder(words));
    }

    private ProcessBuilder withEnvironment(ProcessBuilder command) {
        command.environment().put("KUBECONFIG", namespace.cluster().kubeconfig().toString());
        command.environment()
                .merge("PATH", Path.of("dist/bin").toAbsolutePath().toString(), (path, own) -> own + ":" + path);
        return command;
    }

    public Commands.Result attempt(String input, String... arguments) {
        return Commands.attempt(command(arguments), input);
    }

    public String run(String... arguments) {
        return attempt("", arguments).orFail();
    }

    /** What kubectl's own completion offers after these words. */
    String complete(String... words) {
        List<String> command = new ArrayList<>(List.of("kubectl", "__complete", "rcp"));
        command.addAll(List.of(words));
        return Commands.run(withEnvironment(new ProcessBuilder(command)), "");
    }

    public Running start(String... arguments) throws IOException {
        Path file = Files.createTempFile("kubectl-rcp", ".log");
        return new Running(
                command(arguments)
                        .redirectErrorStream(true)
                        .redirectOutput(file.toFile())
                        .start(),
                file);
    }

    /** A command that goes on until it is closed. */
    public record Running(Process process, Path file) implements AutoCloseable {
        /** Where {@code console} says that it is. */
        public String address() {
            return await("http://\\S+\n").replaceAll("(?s).*(http://\\S+).*", "$1");
        }

        String await(String pattern) {
            return Eventually.waiting("kubectl rcp to say " + pattern)
                    .until(() -> Files.readString(file), output -> output.matches("(?s).*" + pattern + ".*"));
        }

        @Override
        public void close() throws IOException {
            Commands.kill(process);
            Files.delete(file);
        }
    }
}
