package io.redisclusterplus.e2e.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.ForkedTestRunner;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ProxyIT extends ClusterTest {
    private final List<String> said = new CopyOnWriteArrayList<>();

    @Test
    void redisAndThenTheProxyAreUpgradedUnderLoad() throws IOException {
        Sandbox sandbox = Sandbox.required(cluster);
        Group group = group("g", "{replicas: 1, proxy: {replicas: 1}}").awaitReady();
        namespace.kubectl("rollout", "status", "deployment/g-proxy", "--timeout=3m");
        String proxyPod = namespace.kubectl("get", "pods", "-l", "app.kubernetes.io/name=rcp-proxy", "-o", "name");
        String firstMaster = group.master();
        Process clients = startClients(sandbox, group);
        try {
            awaitProgress();
            assertThat(group.redis(firstMaster, "-h", "g-proxy", "-p", "26379", "sentinel", "master", "g"))
                    .contains("g-proxy." + namespace.name() + ".svc");
            // The Service may have refused connections until its rules were in place.
            said.removeIf(line -> line.startsWith("closed"));
            String upgraded = "{replicas: 1, image: '" + cluster.laterImage() + "', proxy: {replicas: 1%s}}";

            group.apply(upgraded.formatted(""));

            group.awaitReady();
            awaitProgress();
            assertThat(group.master()).isNotEqualTo(firstMaster);
            assertThat(namespace.kubectl("logs", proxyPod)).doesNotContain("No replies of");
            assertThat(group.images()).containsOnly(cluster.laterImage());
            assertThat(said).as(() -> namespace.kubectl("logs", proxyPod)).allMatch(line -> line.startsWith("steps"));

            group.apply(upgraded.formatted(", threads: 2, cacheSize: 8Mi, resources: {limits: {memory: 400Mi}}"));

            namespace.kubectl("wait", "--for=delete", "--timeout=3m", proxyPod);
            awaitProgress();
            assertThat(said).noneMatch(line -> line.startsWith("error"));
            assertThat(said).filteredOn(line -> line.startsWith("closed")).hasSize(CountingClients.CLIENTS);
        } finally {
            Commands.kill(clients);
        }
    }

    private Process startClients(Sandbox sandbox, Group group) throws IOException {
        ProcessBuilder command = sandbox.command("run", "control").redirectError(ProcessBuilder.Redirect.DISCARD);
        command.command().addAll(ForkedTestRunner.java());
        command.command()
                .addAll(List.of(
                        CountingClients.class.getName(), namespace.get("service/g-proxy", "{.spec.clusterIP}")));
        Process clients = command.start();
        clients.outputWriter().append(group.password()).append('\n').flush();
        Thread.ofPlatform().daemon().start(() -> clients.inputReader().lines().forEach(said::add));
        return clients;
    }

    private void awaitProgress() {
        said.removeIf(line -> line.startsWith("steps"));
        Eventually.passes(() -> assertThat(said)
                .containsAll(IntStream.range(0, CountingClients.CLIENTS)
                        .mapToObj(client -> "steps " + client)
                        .toList()));
    }
}
