package io.redisclusterplus.operator.reconciler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.CachesStoppedException;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Services;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The SDK stops its informers under the passes and supervisors that read them. */
class StoppingOperatorTest {
    @ControllerConfiguration
    static final class Watcher implements Reconciler<RedisClusterPlus> {
        Caches caches;

        @Override
        public List<EventSource<?, RedisClusterPlus>> prepareEventSources(
                EventSourceContext<RedisClusterPlus> context) {
            caches = new Caches(context, group -> {});
            return caches.eventSources();
        }

        @Override
        public UpdateControl<RedisClusterPlus> reconcile(RedisClusterPlus group, Context<RedisClusterPlus> context) {
            return UpdateControl.noUpdate();
        }
    }

    @Test
    void itDoesNotTakeItsEmptiedCachesForDeletedObjects() {
        try (ApiServerFake api = new ApiServerFake();
                KubernetesClient client = api.client()) {
            Names names = new Names(TestResources.group(""));
            client.resource(Services.READ.of(names).orElseThrow()).create();
            Watcher watcher = new Watcher();
            Operator operator = new Operator(settings -> settings.withKubernetesClient(api.client()));
            operator.register(watcher);
            operator.start();
            try {
                assertThat(watcher.caches.all(Service.class, names)).hasSize(1);
            } finally {
                operator.stop();
            }

            assertThatThrownBy(() -> watcher.caches.all(Service.class, names))
                    .isInstanceOf(CachesStoppedException.class);
            assertThatThrownBy(() -> watcher.caches.named(Service.class, names, "g-read"))
                    .isInstanceOf(CachesStoppedException.class);
        }
    }
}
