package io.redisclusterplus.e2e.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** A run of {@code dist/bin/rcp-proxy}. */
public final class ProxyProcess implements AutoCloseable {
    private final Process process;
    private final StringBuffer output = new StringBuffer();
    private final Thread collector;

    public ProxyProcess(Map<String, String> environment, String... arguments) throws IOException {
        ProcessBuilder command = new ProcessBuilder("dist/bin/rcp-proxy").redirectErrorStream(true);
        command.command().addAll(List.of(arguments));
        command.environment().put("RCP_PASSWORD", "");
        command.environment().putAll(environment);
        process = command.start();
        collector = Thread.ofPlatform()
                .daemon()
                .start(() -> process.inputReader().lines().forEach(line -> output.append(line + "\n")));
    }

    public ProxyProcess awaitListening() {
        Eventually.holds("rcp-proxy", () -> !collector.isAlive() || output.indexOf("Listening") >= 0);
        assertThat(output).contains("Listening");
        return this;
    }

    public long pid() {
        return process.pid();
    }

    /** Waits for it to end. Returns its status, a space and its output. */
    String end() throws InterruptedException {
        collector.join();
        return process.waitFor() + " " + output;
    }

    @Override
    public void close() {
        Commands.kill(process);
    }
}
