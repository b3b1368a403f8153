package io.redisclusterplus.simulation;

import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.stream.Stream;

/** A real etcd, API server and operator on loopback, with no controllers and no nodes. */
final class ControlPlane implements AutoCloseable {
    private static final String KUBECONFIG = """
            apiVersion: v1
            kind: Config
            current-context: fleet
            clusters: [{name: fleet, cluster: {server: "https://127.0.0.1:%d", insecure-skip-tls-verify: true}}]
            users: [{name: fleet, user: {token: fleet}}]
            contexts: [{name: fleet, context: {cluster: fleet, user: fleet, namespace: default}}]
            """;

    private final Path folder;
    private final Path root;
    private final Deque<Process> started = new ArrayDeque<>();
    private KubernetesClient client;

    /** {@code root} is the project's. */
    ControlPlane(Path root, Path folder) {
        this.root = root;
        this.folder = folder;
    }

    KubernetesClient startApiServer() throws IOException {
        Path tools = Path.of(Commands.run(root.resolve("e2e/sandbox/sandbox").toString(), "path"));
        String etcd = "http://127.0.0.1:" + Ports.free();
        int port = Ports.free();
        Path key = folder.resolve("accounts.key");
        Commands.run("openssl", "genrsa", "-out", key.toString(), "2048");
        start(
                "etcd",
                new ProcessBuilder(
                        tools.resolve("etcd").toString(),
                        "--unsafe-no-fsync",
                        "--listen-peer-urls=http://127.0.0.1:" + Ports.free(),
                        "--listen-client-urls=" + etcd,
                        "--advertise-client-urls=" + etcd));
        start(
                "kube-apiserver",
                new ProcessBuilder(
                        tools.resolve("kube-apiserver").toString(),
                        "--etcd-servers=" + etcd,
                        "--bind-address=127.0.0.1",
                        "--advertise-address=127.0.0.1",
                        "--endpoint-reconciler-type=none",
                        "--secure-port=" + port,
                        "--cert-dir=.",
                        "--token-auth-file="
                                + Files.writeString(folder.resolve("tokens"), "fleet,fleet,fleet,system:masters\n"),
                        "--disable-admission-plugins=ServiceAccount",
                        "--service-cluster-ip-range=10.96.0.0/16",
                        "--service-account-issuer=https://kubernetes.default.svc",
                        "--service-account-key-file=" + key,
                        "--service-account-signing-key-file=" + key));
        Files.writeString(folder.resolve("kubeconfig"), KUBECONFIG.formatted(port));
        client = new KubernetesClientBuilder()
                .withConfig(Config.fromKubeconfig(folder.resolve("kubeconfig").toFile()))
                .build();
        Eventually.waiting("the API server")
                .ignoreExceptions()
                .until(() -> client.namespaces().withName("default").get() != null);
        try (Stream<Path> files = Files.list(root.resolve("helm/rcp-operator/files"))) {
            files.filter(file -> file.toString().endsWith(".crd.yaml"))
                    .forEach(file -> client.apiextensions()
                            .v1()
                            .customResourceDefinitions()
                            .load(file.toFile())
                            .create());
        }
        Eventually.waiting("the resource's API")
                .ignoreExceptions()
                .until(() -> client.resources(RedisClusterPlus.class).list() != null);
        return client;
    }

    /** By its image's script, and told that its container has that much memory. */
    Process startOperator(String memory) throws IOException {
        String script = Files.readString(root.resolve("operator/src/main/sh/rcp-operator"))
                .replace("$lib/runtime", System.getProperty("java.home"))
                .replace(
                        "/usr/local/lib/rcp-operator",
                        root.resolve("operator/target/quarkus-app").toString());
        ProcessBuilder command = new ProcessBuilder("sh", "-c", script);
        Map<String, String> variables = command.environment();
        Stream.of("REDIS", "SIDECAR", "PROXY", "OPERATOR")
                .forEach(name -> variables.put("RCP_" + name + "_IMAGE", "none"));
        variables.putAll(Map.of(
                "KUBECONFIG", folder.resolve("kubeconfig").toString(),
                "RCP_POD_NAME", "operator",
                "QUARKUS_HTTP_PORT", "0",
                "QUARKUS_MANAGEMENT_HOST", "127.0.0.1",
                "QUARKUS_MANAGEMENT_PORT", "0",
                "JDK_JAVA_OPTIONS", "-XX:MaxRAM=" + memory));
        return start("operator", command);
    }

    private Process start(String name, ProcessBuilder command) throws IOException {
        Path logs = Files.createDirectories(Path.of("target/fleet"));
        started.push(command.directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(logs.resolve(name + ".log").toFile())
                .start());
        return started.peek();
    }

    @Override
    public void close() {
        if (client != null) {
            client.close();
        }
        started.forEach(Commands::kill);
    }
}
