package io.redisclusterplus.operator.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.readiness.Readiness;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Adds up the hot keys that a group's proxy pods have counted. */
record HotKeys(KubernetesClient client) {

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int MOST = 10;
    private static final int MOST_BYTES = 1 << 20;
    private static final int TIMEOUT_MILLIS = 2000;

    @JsonIgnoreProperties(ignoreUnknown = true)
    record Key(String key, long count) {
        Key {
            requireNonNull(key);
        }
    }

    /** {@code note} says why there are none, or why some may be missing. */
    record Found(List<Key> keys, @Nullable String note) {}

    Found of(Names names) {
        List<Pod> proxies = client.pods()
                .inNamespace(names.namespace())
                .withLabels(names.proxySelector())
                .list()
                .getItems();
        if (proxies.isEmpty()) {
            return new Found(List.of(), "Hot keys are counted by the proxy, and this group has none. Set spec.proxy.");
        }
        String password = password(names);
        Map<String, Long> counts = new HashMap<>();
        List<String> silent = new ArrayList<>();
        for (Pod pod : proxies) {
            try {
                if (!Readiness.isPodReady(pod)) {
                    throw new IOException("not ready");
                }
                ask(pod.getStatus().getPodIP(), password).forEach(it -> counts.merge(it.key(), it.count(), Long::sum));
            } catch (IOException | URISyntaxException e) {
                silent.add(pod.getMetadata().getName() + " (" + e.getMessage() + ")");
            }
        }
        List<Key> hottest = counts.entrySet().stream()
                .map(entry -> new Key(entry.getKey(), entry.getValue()))
                .sorted(Comparator.comparingLong(Key::count).reversed().thenComparing(Key::key))
                .limit(MOST)
                .toList();
        if (!silent.isEmpty()) {
            return new Found(hottest, "No answer from " + String.join(", ", silent));
        }
        return new Found(hottest, hottest.isEmpty() ? "The proxy has seen no keys lately." : null);
    }

    private String password(Names names) {
        return Optional.ofNullable(client.secrets()
                        .inNamespace(names.namespace())
                        .withName(names.internalSecret())
                        .get())
                .map(secret -> secret.getData().get(Credentials.PROXY_PASSWORD_KEY))
                .map(value -> new String(Base64.getDecoder().decode(value), UTF_8))
                .orElse("");
    }

    private static List<Key> ask(String host, String password) throws IOException, URISyntaxException {
        HttpURLConnection request =
                (HttpURLConnection) new URI("http", null, host, PodContract.HTTP_PORT, "/hotkeys", null, null)
                        .toURL()
                        .openConnection(Proxy.NO_PROXY);
        request.setInstanceFollowRedirects(false);
        request.setConnectTimeout(TIMEOUT_MILLIS);
        request.setReadTimeout(TIMEOUT_MILLIS);
        request.setRequestProperty("Authorization", "Bearer " + password);
        try (InputStream body = request.getInputStream()) {
            return List.of(JSON.readValue(body.readNBytes(MOST_BYTES), Key[].class));
        } finally {
            request.disconnect();
        }
    }
}
