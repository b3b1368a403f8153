package io.redisclusterplus.operator.dependents;

import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Proxies;
import java.util.Optional;

/** The Deployment of a group's proxies. */
@Ignore
public final class ProxyDeploymentDependent extends GroupDependent<Deployment> {
    private final Images images;

    public ProxyDeploymentDependent(OwnedObjects objects, Images images) {
        super(Deployment.class, objects.names().proxy(), objects);
        this.images = images;
    }

    @Override
    Optional<Deployment> wanted(Names names) {
        return Optional.ofNullable(names.resource().getSpec().proxy())
                .map(proxy -> Proxies.deployment(names, proxy, images));
    }
}
