package io.redisclusterplus.e2e.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.redisclusterplus.testkit.Commands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A namespace for one test, under the restricted Pod Security level. */
public final class Namespace implements AutoCloseable {
    private final Cluster cluster;
    private final String name = "rcp-test-" + Integer.toHexString(new Random().nextInt());

    public Namespace(Cluster cluster) {
        this.cluster = cluster;
        cluster.kubectl("create", "namespace", name);
        cluster.kubectl("label", "namespace", name, "pod-security.kubernetes.io/enforce=restricted");
    }

    public Cluster cluster() {
        return cluster;
    }

    public String name() {
        return name;
    }

    public Commands.Result attempt(String input, String... arguments) {
        return cluster.attempt(
                input,
                "kubectl",
                Stream.concat(Stream.of("-n", name), Stream.of(arguments)).toList());
    }

    public String kubectl(String... arguments) {
        return attempt("", arguments).orFail();
    }

    public void apply(String yaml) {
        attempt(yaml, "apply", "-f", "-").orFail();
    }

    public String get(String object, String jsonPath) {
        return kubectl("get", object, "-o", "jsonpath=" + jsonPath);
    }

    /** Makes or replaces a Secret. */
    public void putSecret(String secret, Map<String, String> texts) {
        Map<String, String> data = new HashMap<>(texts);
        data.replaceAll((key, text) -> Base64.getEncoder().encodeToString(text.getBytes(UTF_8)));
        apply(Group.SERIALIZATION.asJson(new SecretBuilder()
                .withNewMetadata()
                .withName(secret)
                .endMetadata()
                .withData(data)
                .build()));
    }

    public void putCertificate(String secret, Path folder) throws IOException {
        Map<String, String> files = new HashMap<>();
        for (String file : List.of("tls.crt", "tls.key", "ca.crt")) {
            files.put(file, Files.readString(folder.resolve(file)));
        }
        putSecret(secret, files);
    }

    public String secret(String secret, String key) {
        return new String(
                Base64.getDecoder().decode(get("secret/" + secret, "{.data." + key.replace(".", "\\.") + "}")), UTF_8);
    }

    /** Gets a page from POD:PORT or https:POD:PORT, through the API server. */
    public Commands.Result fetch(String podAndPort, String path) {
        return attempt("", "get", "--raw", "/api/v1/namespaces/" + name + "/pods/" + podAndPort + "/proxy" + path);
    }

    /** Runs a script in a pod of the Redis image. */
    public void runPod(String pod, String script, Consumer<PodSpec> change) {
        Pod wanted = new PodBuilder()
                .withNewMetadata()
                .withName(pod)
                .endMetadata()
                .withNewSpec()
                .withTerminationGracePeriodSeconds(0L)
                .withNewSecurityContext()
                .withRunAsNonRoot(true)
                .withRunAsUser(999L)
                .withNewSeccompProfile()
                .withType("RuntimeDefault")
                .endSeccompProfile()
                .endSecurityContext()
                .addNewContainer()
                .withName("redis")
                .withImage(cluster.redisImage())
                .withCommand("bash", "-c", script)
                .withNewSecurityContext()
                .withAllowPrivilegeEscalation(false)
                .withNewCapabilities()
                .withDrop("ALL")
                .endCapabilities()
                .endSecurityContext()
                .endContainer()
                .endSpec()
                .build();
        change.accept(wanted.getSpec());
        apply(Group.SERIALIZATION.asJson(wanted));
        kubectl("wait", "--for", "condition=Ready", "--timeout", "3m", "pod/" + pod);
    }

    @Override
    public void close() {
        // Ending the pods now leaves the next test the whole machine.
        attempt("", "delete", "rcp,statefulsets", "--all", "--wait=false");
        attempt("", "delete", "pods", "--all", "--grace-period=1", "--wait=false");
        cluster.kubectl("delete", "namespace", name, "--wait=false", "--ignore-not-found");
    }
}
