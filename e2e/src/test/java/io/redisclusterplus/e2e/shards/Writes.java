package io.redisclusterplus.e2e.shards;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ForkedTestRunner;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Commands;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A running {@link SlotWriter}. */
public final class Writes implements AutoCloseable {
    private final Process writer;

    /** How it went. */
    public record Outcome(long acknowledged, long lost, long errors, long p99Micros) {}

    /** {@code kind} is cluster, which starts from NAME-read, or plain, which goes through the proxy. */
    public Writes(Sandbox sandbox, Group group, String kind) throws IOException {
        List<String> command = new ArrayList<>(List.of("run", "control"));
        command.addAll(ForkedTestRunner.java());
        command.addAll(List.of(
                SlotWriter.class.getName(),
                kind,
                group.namespace()
                        .get(
                                "service/" + group.name() + (kind.equals("cluster") ? "-read" : "-proxy"),
                                "{.spec.clusterIP}")));
        writer = sandbox.command(command.toArray(String[]::new))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        writer.outputWriter().append(group.password()).append('\n').flush();
        assertThat(writer.inputReader().readLine()).isEqualTo("writing");
    }

    public Outcome stop() throws IOException {
        writer.outputWriter().close();
        long[] figures = Stream.of(writer.inputReader().readLine().split(" "))
                .mapToLong(Long::parseLong)
                .toArray();
        return new Outcome(figures[0], figures[1], figures[2], figures[3]);
    }

    @Override
    public void close() {
        Commands.kill(writer);
    }
}
