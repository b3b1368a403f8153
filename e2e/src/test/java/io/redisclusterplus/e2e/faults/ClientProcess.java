package io.redisclusterplus.e2e.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.e2e.ForkedTestRunner;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A class of these tests that runs where pods and Services answer. It is told the password, then one order a line. */
final class ClientProcess implements AutoCloseable {
    private final Process process;
    private final PrintStream orders;
    private final Thread collector;

    ClientProcess(Sandbox sandbox, Class<?> main, String password, Consumer<String> output) throws IOException {
        List<String> command = new ArrayList<>(List.of("run", "control"));
        command.addAll(ForkedTestRunner.java());
        command.add(main.getName());
        process = sandbox.command(command.toArray(String[]::new))
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        orders = new PrintStream(process.getOutputStream(), true, UTF_8);
        orders.println(password);
        collector = Thread.ofPlatform().daemon().start(() -> {
            try {
                process.inputReader().lines().forEach(output);
            } catch (UncheckedIOException e) {
                // It was killed.
            }
        });
    }

    /** The class's own side. Gives the words of each order, and the password or null, until the input ends. */
    static void readOrders(BiConsumer<String[], String> carryOut) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        String password = input.readLine();
        input.lines().forEach(line -> carryOut.accept(line.split(" "), password.isEmpty() ? null : password));
    }

    void order(Object... words) {
        orders.println(Stream.of(words).map(Object::toString).collect(Collectors.joining(" ")));
    }

    /** Returns when all that it printed has been taken. */
    void stop() {
        orders.close();
        process.onExit().join();
        Eventually.holds("its last lines", () -> !collector.isAlive());
    }

    @Override
    public void close() {
        Commands.kill(process);
    }
}
