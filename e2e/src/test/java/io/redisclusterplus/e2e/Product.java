package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** A running command of {@code dist/bin/rcp-sync}, with its output in a file. */
public final class Product implements AutoCloseable {
    private final Process process;
    private final Path output;

    /** {@code prefix} is a command to run it under. */
    public Product(List<String> prefix, String... arguments) {
        try {
            output = Files.createTempFile("rcp-sync", ".log");
            Stream<String> program =
                    Stream.of(Path.of("dist/bin/rcp-sync").toAbsolutePath().toString());
            process = new ProcessBuilder(Stream.of(prefix.stream(), program, Stream.of(arguments))
                            .flatMap(part -> part)
                            .toList())
                    .directory(output.getParent().toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Product start(String... arguments) {
        return new Product(List.of(), arguments);
    }

    public Process process() {
        return process;
    }

    public String output() {
        try {
            return Files.readString(output);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Product awaitOutput(String text) {
        Eventually.waiting("rcp-sync to say " + text)
                .pollInterval(Duration.ofMillis(5))
                .until(() -> {
                    boolean alive = process.isAlive();
                    boolean said = output().contains(text);
                    assertThat(said || alive)
                            .as("rcp-sync ended without saying '%s':%n%s", text, output())
                            .isTrue();
                    return said;
                });
        return this;
    }

    /** Waits for it to end with that status, and returns its output. */
    public String endsWith(int status) {
        assertThat(process.onExit().join().exitValue()).as(this::output).isEqualTo(status);
        return output();
    }

    @Override
    public void close() {
        Commands.kill(process);
        output.toFile().delete();
    }
}
