package io.redisclusterplus.cli.commands;

import io.redisclusterplus.cli.cluster.Kube;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Option;

/** {@code --wait} and {@code --timeout}. */
final class Waiting {
    @Option(
            names = "--wait",
            defaultValue = "true",
            fallbackValue = "true",
            arity = "0..1",
            paramLabel = "BOOL",
            description = "Waits for the outcome. True by default.")
    private boolean wanted;

    @Option(
            names = "--timeout",
            defaultValue = "10m",
            paramLabel = "TIME",
            description = "How long, such as 90s. 10m by default.")
    private Duration timeout;

    boolean wanted() {
        return wanted;
    }

    <T> Optional<T> until(Supplier<Optional<T>> look) throws InterruptedException {
        return Kube.await(timeout, look);
    }
}
