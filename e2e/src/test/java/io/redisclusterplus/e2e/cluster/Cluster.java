package io.redisclusterplus.e2e.cluster;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A real Kubernetes cluster with this build's chart installed as release {@code rcp}. */
public interface Cluster extends AutoCloseable {
    Path kubeconfig();

    /** The image of a name such as {@code valkey:9.1}, ready for use. Outside the sandbox it is the official one. */
    default String image(String name) {
        return name.startsWith("valkey")
                ? "valkey/" + name
                : name.startsWith("redis-stack") ? "redis/redis-stack-server:7.4.0-v1" : name;
    }

    default String image(Engine engine) {
        return image(engine.toString());
    }

    /** The image of groups that name none. */
    default String redisImage() {
        return image(Engine.current());
    }

    /** A later engine that can load the data of {@link #redisImage}, and writes a format which that cannot. */
    default String laterImage() {
        assumeTrue(Engine.current().newest() != Engine.current(), "no engine is later");
        return image(Engine.current().newest());
    }

    /** The Helm arguments that make the chart use this build's images here. */
    List<String> chartValues();

    @Override
    void close();

    default Commands.Result attempt(String input, String program, List<String> arguments) {
        List<String> command =
                new ArrayList<>(List.of(program, "--kubeconfig", kubeconfig().toString()));
        command.addAll(arguments);
        return Commands.attempt(new ProcessBuilder(command), input);
    }

    default String kubectl(String... arguments) {
        return attempt("", "kubectl", List.of(arguments)).orFail();
    }

    default String helm(String... arguments) {
        return attempt("", "helm", List.of(arguments)).orFail();
    }

    /** Installs or upgrades the release, from the chart that {@code make dist} packaged. */
    default String installChart(String... extra) {
        return installChart(Path.of("dist"), extra);
    }

    /** The same from another {@code dist} folder. */
    default String installChart(Path dist, String... extra) {
        Stream<String> always = Stream.of(
                "upgrade",
                "--install",
                "rcp",
                packagedChart(dist),
                "-n",
                "rcp-system",
                "--create-namespace",
                "--wait",
                "--timeout",
                "5m");
        return helm(Stream.of(always, chartValues().stream(), Stream.of(extra))
                .flatMap(part -> part)
                .toArray(String[]::new));
    }

    static List<String> imageArchives(Path dist) {
        return Stream.of(dist.toFile().listFiles((folder, name) -> name.endsWith(".tar")))
                .map(File::getPath)
                .toList();
    }

    private static String packagedChart(Path dist) {
        File[] charts = dist.toFile().listFiles((folder, name) -> name.matches("rcp-operator-.*\\.tgz"));
        if (charts == null || charts.length != 1) {
            throw new IllegalStateException(dist + " must hold exactly one operator chart. Run: make clean dist");
        }
        return charts[0].getPath();
    }

    /** Returns when that many operator pods are left, and ready. */
    default void scaleOperator(int pods) {
        kubectl("-n", "rcp-system", "scale", "deployment/rcp-operator", "--replicas", Integer.toString(pods));
        kubectl("-n", "rcp-system", "rollout", "status", "deployment/rcp-operator", "--timeout", "5m");
        Eventually.holds(
                pods + " operator pods",
                () -> kubectl("-n", "rcp-system", "get", "pods", "-o", "name")
                                .lines()
                                .count()
                        == pods);
    }

    /** The operator pod that holds the Lease. */
    default String leader() {
        return kubectl("-n", "rcp-system", "get", "lease", "rcp-operator", "-o", "jsonpath={.spec.holderIdentity}");
    }

    default String leadersMetrics() {
        return kubectl("get", "--raw", "/api/v1/namespaces/rcp-system/pods/" + leader() + ":8080/proxy/metrics");
    }
}
