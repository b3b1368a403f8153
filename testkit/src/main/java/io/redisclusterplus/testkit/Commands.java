package io.redisclusterplus.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs programs. */
public final class Commands {
    private Commands() {}

    /** How a program ended, with its standard output and error together. */
    public record Result(List<String> command, int status, String output) {
        /** Returns the output, or fails with it. */
        public String orFail() {
            if (status != 0) {
                throw new IllegalStateException(command + " ended with " + status + ":\n" + output);
            }
            return output;
        }
    }

    public static Optional<Path> find(String program) {
        return Stream.of(requireNonNull(System.getenv("PATH")).split(":"))
                .map(folder -> Path.of(folder, program).toAbsolutePath())
                .filter(Files::isExecutable)
                .findFirst();
    }

    /** Returns the output, or fails with it. */
    public static String run(String... command) {
        return run(new ProcessBuilder(command), "");
    }

    public static String run(ProcessBuilder command, String input) {
        return attempt(command, input).orFail();
    }

    public static Result attempt(ProcessBuilder command, String input) {
        try {
            Process process = command.redirectErrorStream(true).start();
            try (OutputStream stdin = process.getOutputStream()) {
                stdin.write(input.getBytes(UTF_8));
            }
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            return new Result(command.command(), process.onExit().join().exitValue(), output.strip());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Runs one of the project's install scripts, which end by printing a path. */
    public static Path installed(String script, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(Files.exists(Path.of(script)) ? script : "../" + script));
        command.addAll(arguments);
        return Path.of(run(new ProcessBuilder(command), "").lines().toList().getLast());
    }

    /** Kills a process that the caller started, and its children. */
    public static void kill(Process process) {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
    }
}
