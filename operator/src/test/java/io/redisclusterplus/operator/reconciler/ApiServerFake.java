package io.redisclusterplus.operator.reconciler;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.CustomResourceDefinitionContext;
import io.fabric8.kubernetes.client.server.mock.KubernetesCrudDispatcher;
import io.fabric8.kubernetes.client.server.mock.KubernetesMockServer;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.fabric8.mockwebserver.Context;
import io.fabric8.mockwebserver.MockWebServer;
import io.fabric8.mockwebserver.dsl.HttpMethod;
import io.fabric8.mockwebserver.http.Buffer;
import io.fabric8.mockwebserver.http.Headers;
import io.fabric8.mockwebserver.http.MockResponse;
import io.fabric8.mockwebserver.http.RecordedRequest;
import io.redisclusterplus.api.RedisClusterPlus;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Fabric8's API server in memory. It lacks server-side apply, which becomes a create or a merge here. */
final class ApiServerFake extends KubernetesCrudDispatcher implements AutoCloseable {
    private static final KubernetesSerialization JSON = new KubernetesSerialization();

    /** The path of each apply. */
    final List<String> applied = new CopyOnWriteArrayList<>();

    private final KubernetesMockServer server =
            new KubernetesMockServer(new Context(), new MockWebServer(), new HashMap<>(), this, false);

    ApiServerFake() {
        super(List.of(CustomResourceDefinitionContext.fromCustomResourceType(RedisClusterPlus.class)));
        server.init(InetAddress.getLoopbackAddress(), 0);
    }

    KubernetesClient client() {
        return server.createClient();
    }

    @Override
    public MockResponse dispatch(RecordedRequest request) {
        if (!String.valueOf(request.getHeader("Content-Type")).contains("apply-patch")) {
            return super.dispatch(request);
        }
        String path = request.getPath().split("[?]")[0];
        String body = request.getUtf8Body();
        applied.add(path);
        MockResponse present = handleGet(path.replaceFirst("/status$", ""));
        if (present.code() != 200) {
            return path.endsWith("/status")
                    ? present
                    : super.dispatch(request(HttpMethod.POST, path.substring(0, path.lastIndexOf('/')), body));
        }
        ObjectNode object = JSON.unmarshal(present.getBody().readUtf8(), ObjectNode.class);
        merge(object, JSON.unmarshal(body, ObjectNode.class));
        return super.dispatch(request(HttpMethod.PUT, path, object.toString()));
    }

    /** Replaces lists. Fabric8's own merge patch adds to them, so a group would keep every condition it ever had. */
    private static void merge(ObjectNode target, JsonNode patch) {
        patch.properties().forEach(field -> {
            if (target.get(field.getKey()) instanceof ObjectNode inner
                    && field.getValue().isObject()) {
                merge(inner, field.getValue());
            } else {
                target.set(field.getKey(), field.getValue());
            }
        });
    }

    private static RecordedRequest request(HttpMethod method, String path, String body) {
        return new RecordedRequest(
                "HTTP/1.1",
                method,
                path,
                Headers.builder().add("Content-Type", "application/json").build(),
                new Buffer(body.getBytes(UTF_8)));
    }

    @Override
    public void close() {
        server.destroy();
    }
}
