package io.redisclusterplus.e2e.cluster;

import io.redisclusterplus.testkit.Commands;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.testcontainers.k3s.K3sContainer;
import org.testcontainers.utility.DockerImageName;
import org.testcontainers.utility.MountableFile;

/** One node of k3s in Docker. It pulls Redis from a registry, and is given this build's images. */
final class K3sCluster implements Cluster {
    private static final String IMAGE = "rancher/k3s:v1.33.4-k3s1";

    private final K3sContainer k3s = new K3sContainer(DockerImageName.parse(IMAGE));
    private final Path kubeconfig = Path.of("target/k3s-kubeconfig");

    K3sCluster() {
        for (String archive : Cluster.imageArchives(Path.of("dist"))) {
            // k3s imports what it finds in this folder when it starts.
            k3s.withCopyFileToContainer(
                    MountableFile.forHostPath(archive), archive.replace("dist", "/var/lib/rancher/k3s/agent/images"));
        }
        k3s.start();
        try {
            Files.writeString(kubeconfig, k3s.getKubeConfigYaml());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        installChart();
    }

    static boolean canPull() {
        return Commands.find("docker").isPresent()
                && Commands.attempt(new ProcessBuilder("docker", "pull", IMAGE), "")
                                .status()
                        == 0;
    }

    @Override
    public Path kubeconfig() {
        return kubeconfig;
    }

    @Override
    public List<String> chartValues() {
        return List.of("--set", "redis.image=" + redisImage());
    }

    @Override
    public void close() {
        k3s.stop();
    }
}
