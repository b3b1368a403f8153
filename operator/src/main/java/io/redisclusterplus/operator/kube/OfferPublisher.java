package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.ServiceAccount;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.informers.ResourceEventHandler;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.policy.Offers;
import io.redisclusterplus.operator.policy.TenantPolicy;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the {@link Offers} on the operator's own ServiceAccount, where no tenant can write. */
@Singleton
final class OfferPublisher implements ResourceEventHandler<HasMetadata> {
    private static final Logger LOG = LoggerFactory.getLogger(OfferPublisher.class);
    private static final int RETRY_SECONDS = 1;

    /** A tool that replaces the ServiceAccount drops its annotations. */
    private static final int RECHECK_SECONDS = 30;

    private final KubernetesClient client;
    private final OperatorConfig config;
    private final OperatorLease lease;
    private final List<SharedIndexInformer<? extends HasMetadata>> informers = new ArrayList<>();
    private final Semaphore changes = new Semaphore(0);
    private final Thread thread = Thread.ofVirtual().name("offers").unstarted(this::run);

    OfferPublisher(KubernetesClient client, OperatorConfig config, OperatorLease lease) {
        this.client = client;
        this.config = config;
        this.lease = lease;
    }

    void start(@Observes StartupEvent event) {
        Offers.KINDS.forEach(kind -> watch(kind, TenantPolicy.OPT_IN_LABEL + "=true"));
        watch(PersistentVolumeClaim.class, WellKnown.CLUSTER_LABEL);
        lease.onChange(changes::release);
        thread.start();
    }

    private <T extends HasMetadata> void watch(Class<T> kind, String selector) {
        config.watchNamespaces()
                .ifPresentOrElse(
                        some -> some.forEach(namespace -> keep(client.resources(kind)
                                .inNamespace(namespace)
                                .withLabelSelector(selector)
                                .runnableInformer(0))),
                        () -> keep(client.resources(kind)
                                .inAnyNamespace()
                                .withLabelSelector(selector)
                                .runnableInformer(0)));
    }

    private void keep(SharedIndexInformer<? extends HasMetadata> informer) {
        informers.add(informer);
        informer.addEventHandler(this);
        // Otherwise it gives up if its first list fails.
        informer.exceptionHandler((started, failure) -> true);
        informer.start();
    }

    private void run() {
        try {
            while (true) {
                changes.drainPermits();
                boolean settled = !lease.leading() || publish();
                changes.tryAcquire(settled ? RECHECK_SECONDS : RETRY_SECONDS, TimeUnit.SECONDS);
            }
        } catch (InterruptedException e) {
            informers.forEach(SharedIndexInformer::stop);
        }
    }

    /** Says whether the annotations are right now. */
    private boolean publish() {
        if (!informers.stream().allMatch(SharedIndexInformer::hasSynced)) {
            return false;
        }
        Map<String, String> wanted =
                Offers.annotations(informers.stream().flatMap(informer -> informer.getStore().list().stream()));
        try {
            Resource<ServiceAccount> account = client.serviceAccounts().withName(config.serviceAccount());
            Map<String, String> present =
                    new HashMap<>(account.require().getMetadata().getAnnotations());
            present.keySet().removeIf(key -> !key.startsWith(Offers.ANNOTATION_PREFIX));
            if (!present.equals(wanted)) {
                account.edit(own -> {
                    own.getMetadata().getAnnotations().keySet().removeAll(present.keySet());
                    own.getMetadata().getAnnotations().putAll(wanted);
                    return own;
                });
            }
            return true;
        } catch (RuntimeException e) {
            LOG.warn("Could not tell the admission policy what is offered, and will try again: {}", e.getMessage());
            return false;
        }
    }

    @Override
    public void onAdd(HasMetadata object) {
        changes.release();
    }

    @Override
    public void onUpdate(HasMetadata before, HasMetadata now) {
        changes.release();
    }

    @Override
    public void onDelete(HasMetadata object, boolean stateUnknown) {
        changes.release();
    }

    void stop(@Observes ShutdownEvent event) {
        thread.interrupt();
    }
}
