package io.redisclusterplus.e2e.cluster;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The sandbox, in a folder and on a port of its own so that it leaves the one of {@code make up} alone. With
 * {@code SANDBOX_DIR} set, it uses that running sandbox instead, and leaves it up.
 */
public final class Sandbox implements Cluster {
    private static final int NO_SUCH_COMMIT = 3;

    private final boolean borrowed = System.getenv("SANDBOX_DIR") != null;
    private final Path folder =
            Path.of(Clusters.setting("SANDBOX_DIR", "target/sandbox")).toAbsolutePath();

    private final Set<String> loaded = new HashSet<>(Set.of(Engine.current().toString()));

    Sandbox() {
        if (borrowed) {
            return;
        }
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        control("down");
        control("up");
        loadImages(Path.of("dist"));
        installChart();
    }

    /** Skips a test that breaks nodes or links on any other kind of cluster. */
    public static Sandbox required(Cluster cluster) {
        assumeTrue(cluster instanceof Sandbox, "only the sandbox's nodes and links can be broken");
        return (Sandbox) cluster;
    }

    /** Puts the image archives of a {@code dist} folder on every node. */
    private void loadImages(Path dist) {
        control(Stream.concat(Stream.of("load"), Cluster.imageArchives(dist).stream())
                .toArray(String[]::new));
    }

    public ProcessBuilder command(String... arguments) {
        ProcessBuilder command =
                new ProcessBuilder(Stream.concat(Stream.of("e2e/sandbox/sandbox"), Stream.of(arguments))
                        .toArray(String[]::new));
        command.environment().put("SANDBOX_DIR", folder.toString());
        if (!borrowed) {
            command.environment().put("SANDBOX_PORT", "16444");
        }
        return command;
    }

    public String control(String... arguments) {
        return Commands.run(command(arguments), "");
    }

    /** Cuts the power of nodes, and returns how to restore it. */
    public AutoCloseable killNodes(String... nodes) {
        Stream.of(nodes).parallel().forEach(node -> control("kill", node));
        return () -> {
            Stream.of(nodes).forEach(node -> control("start", node));
            awaitOperators();
        };
    }

    /** A node that has just come back still reports its old containers as ready, so each is asked. */
    public void awaitOperators() {
        Eventually.waiting("both operators")
                .ignoreExceptions()
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> {
                    List<String> pods = kubectl("-n", "rcp-system", "get", "pods", "-o", "name")
                            .lines()
                            .toList();
                    pods.forEach(pod -> kubectl("-n", "rcp-system", "exec", pod, "--", "/bin/sh", "-c", ":"));
                    return pods.size() == 2;
                });
        scaleOperator(2);
    }

    /** Drops the packets that the rules match, all from one moment on, until the result is closed. */
    public AutoCloseable drop(String node, List<String> rules) {
        Consumer<String> change = verb -> Commands.run(
                command("run", node, "iptables-restore", "--noflush", "--wait"),
                rules.stream()
                        .map(rule -> verb + " " + rule + " -j DROP\n")
                        .collect(Collectors.joining("", "*filter\n", "COMMIT\n")));
        change.accept("-I");
        return () -> change.accept("-D");
    }

    /** The first process of one of this sandbox's containers, as the host sees it. */
    public ProcessHandle processOf(String containerId) {
        String id = containerId.substring(containerId.lastIndexOf('/') + 1);
        return ProcessHandle.allProcesses()
                .filter(process -> proc(process, "cgroup").contains(id)
                        && proc(process, "status").matches("(?s).*\nNSpid:[^\n]*\t1\n.*"))
                .findFirst()
                .orElseThrow();
    }

    /** Where the host has a PersistentVolume's files. */
    public Path folderOf(String volume) {
        int dash = volume.lastIndexOf('-');
        return folder.resolve(volume.substring(0, dash)).resolve("disk/volumes").resolve(volume.substring(dash + 1));
    }

    /** Each operator pod's process. */
    public List<ProcessHandle> operators() {
        return Stream.of(kubectl(
                                "-n",
                                "rcp-system",
                                "get",
                                "pods",
                                "-o",
                                "jsonpath={..containerStatuses[0].containerID}")
                        .split(" "))
                .map(this::processOf)
                .toList();
    }

    /** Builds the last release, once, and returns its {@code dist} folder. It skips a test that cannot have it. */
    public Path lastRelease() {
        Commands.Result built = Commands.attempt(new ProcessBuilder("tools/last-release", "dist"), "");
        assumeTrue(built.status() != NO_SUCH_COMMIT, built.output());
        return Path.of(built.orFail().lines().toList().getLast());
    }

    /** Installs it in place of this build. */
    public void installLastRelease(String... chartOptions) {
        Path dist = lastRelease();
        loadImages(dist);
        installChart(dist, chartOptions);
        scaleOperator(2);
    }

    private static String proc(ProcessHandle process, String file) {
        try {
            return Files.readString(Path.of("/proc/" + process.pid(), file));
        } catch (IOException e) {
            return "";
        }
    }

    @Override
    public Path kubeconfig() {
        return folder.resolve("kubeconfig");
    }

    @Override
    public synchronized String image(String name) {
        if (loaded.add(name)) {
            control("load-engine", name);
        }
        return "sandbox/" + name;
    }

    @Override
    public List<String> chartValues() {
        return List.of("--set", "redis.image=" + redisImage());
    }

    @Override
    public synchronized void close() {
        if (!borrowed) {
            control("down");
        }
    }

    /** Has a node say that it has devices, as a device plugin would. */
    public void offerDevices(String node, String resource, int count) {
        String amounts = "{\"" + resource + "\": \"" + count + "\"}";
        kubectl(
                "patch",
                "node/" + node,
                "--subresource=status",
                "--type=merge",
                "--patch={\"status\": {\"capacity\": " + amounts + ", \"allocatable\": " + amounts + "}}");
    }
}
