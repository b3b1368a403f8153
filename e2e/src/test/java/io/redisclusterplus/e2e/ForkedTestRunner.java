package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Runs JUnit tests in another JVM, under a command that gives it another world: a guest, or new namespaces. */
public final class ForkedTestRunner {
    private ForkedTestRunner() {}

    /** Passes the output on as it comes, and returns it. {@code rcp.*} properties and JUnit's options go along. */
    public static String run(List<String> under, Class<?> tests, String... options) throws IOException {
        List<String> command = new ArrayList<>(under);
        command.addAll(java());
        System.getProperties().stringPropertyNames().stream()
                .filter(name -> name.startsWith("rcp."))
                .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
        command.addAll(List.of(
                "org.junit.platform.console.ConsoleLauncher",
                "execute",
                "--disable-banner",
                "--disable-ansi-colors",
                "--fail-if-no-tests",
                "--select-class",
                tests.getName()));
        command.addAll(List.of(options));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = process.inputReader().lines().peek(System.out::println).collect(Collectors.joining("\n"));
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
        return output;
    }

    /** The start of a command that runs a class of these tests. */
    public static List<String> java() {
        return List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("surefire.test.class.path", System.getProperty("java.class.path")));
    }

    /** In the QEMU guest, which has a Soft-RoCE device. */
    public static String inRdmaGuest(Class<?> tests, String... options) throws IOException {
        assumeTrue(
                Commands.find("apt-get").isPresent() && "root".equals(System.getProperty("user.name")),
                "the RDMA guest is installed with apt-get, as root");
        // The guest has no network to install it over.
        RedisServer.redis();
        return run(List.of("env", "GUEST_SECONDS=1200", "e2e/sandbox/rdma-guest"), tests, options);
    }
}
