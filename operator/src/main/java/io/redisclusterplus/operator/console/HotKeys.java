package io.redisclusterplus.operator.console;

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
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Adds up the hot keys and the cache hits that a group's proxy pods have counted. */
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

    /** Since each proxy's start. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    record Cache(long hits, long fills, long bytes) {
        static final Cache NONE = new Cache(0, 0, 0);

        Cache plus(Cache other) {
            return new Cache(hits + other.hits, fills + other.fills, bytes + other.bytes);
        }
    }

    /** {@code note} says why there are none, or why some may be missing. */
    record Found(List<Key> keys, Cache cache, @Nullable String note) {}

    Found of(Names names) {
        List<Pod> proxies = client.pods()
                .inNamespace(names.namespace())
                .withLabels(names.proxySelector())
                .list()
                .getItems();
        if (proxies.isEmpty()) {
            return new Found(
                    List.of(),
                    Cache.NONE,
                    "Hot keys are counted by the proxy, and this group has none. Set spec.proxy.");
        }
        String password = password(names);
        Map<String, Long> counts = new HashMap<>();
        Cache cache = Cache.NONE;
        List<String> silent = new ArrayList<>();
        for (Pod pod : proxies) {
            try {
                if (!Readiness.isPodReady(pod)) {
                    throw new IOException("not ready");
                }
                String host = pod.getStatus().getPodIP();
                List.of(ask(host, "/hotkeys", password, Key[].class))
                        .forEach(it -> counts.merge(it.key(), it.count(), Long::sum));
                cache = cache.plus(ask(host, "/cache", password, Cache.class));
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
            return new Found(hottest, cache, "No answer from " + String.join(", ", silent));
        }
        return new Found(hottest, cache, hottest.isEmpty() ? "The proxy has seen no keys lately." : null);
    }

    private String password(Names names) {
        return Optional.ofNullable(client.secrets()
                        .inNamespace(names.namespace())
                        .withName(names.internalSecret())
                        .get())
                .map(secret -> Credentials.textsIn(secret).get(Credentials.PROXY_PASSWORD_KEY))
                .orElse("");
    }

    private static <T> T ask(String host, String route, String password, Class<T> type)
            throws IOException, URISyntaxException {
        HttpURLConnection request =
                (HttpURLConnection) new URI("http", null, host, PodContract.HTTP_PORT, route, null, null)
                        .toURL()
                        .openConnection(Proxy.NO_PROXY);
        request.setInstanceFollowRedirects(false);
        request.setConnectTimeout(TIMEOUT_MILLIS);
        request.setReadTimeout(TIMEOUT_MILLIS);
        request.setRequestProperty("Authorization", "Bearer " + password);
        try (InputStream body = request.getInputStream()) {
            return JSON.readValue(body.readNBytes(MOST_BYTES), type);
        } finally {
            request.disconnect();
        }
    }
}
