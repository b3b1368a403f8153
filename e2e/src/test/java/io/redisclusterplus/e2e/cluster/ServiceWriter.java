package io.redisclusterplus.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.text.ShellScripts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

/** Writes numbered keys through a Service, each on a new connection, until its input ends or for 15 minutes. */
public final class ServiceWriter implements AutoCloseable {
    private static final String SCRIPT = ShellScripts.read(ServiceWriter.class, "service-writer.sh");

    private final Sandbox sandbox;
    private final Group group;
    private final List<String> options = new ArrayList<>();
    private final Process writer;
    private final List<String> acknowledged = new CopyOnWriteArrayList<>();
    private final Thread collector;

    /** {@code service} is master or proxy, and {@code more} are options of redis-cli. */
    public ServiceWriter(Sandbox sandbox, Group group, String service, String... more) throws IOException {
        this.sandbox = sandbox;
        this.group = group;
        options.addAll(
                List.of("-h", group.namespace().get("service/" + group.name() + "-" + service, "{.spec.clusterIP}")));
        options.addAll(List.of(more));
        writer = client("bash", "-c", SCRIPT, "-").start();
        collector = Thread.ofPlatform()
                .daemon()
                .start(() -> writer.inputReader().lines().forEach(acknowledged::add));
    }

    private ProcessBuilder client(String... program) {
        ProcessBuilder command = sandbox.command("run", "control");
        command.command().addAll(List.of(program));
        command.command().addAll(options);
        command.environment().put("REDISCLI_AUTH", group.password());
        return command;
    }

    public void awaitMoreWrites() {
        int before = acknowledged.size();
        Eventually.holds("writes to " + group.name(), () -> acknowledged.size() >= before + 5);
    }

    /** Stops, and reads every acknowledged write back. */
    public void assertNoneIsLost() throws IOException, InterruptedException {
        writer.getOutputStream().close();
        collector.join();
        String reads = acknowledged.stream().map(n -> "get written:" + n + "\n").collect(Collectors.joining());
        assertThat(Commands.run(client("redis-cli"), reads).lines().filter(line -> !line.startsWith("-> Redirected")))
                .as(group::diagnosis)
                .containsExactlyElementsOf(acknowledged);
    }

    /** After {@link #assertNoneIsLost}. */
    public void assertNoneWasRefused() {
        assertThat(acknowledged.getLast())
                .as("the number of the last write")
                .isEqualTo(Integer.toString(acknowledged.size()));
    }

    @Override
    public void close() {
        Commands.kill(writer);
    }
}
