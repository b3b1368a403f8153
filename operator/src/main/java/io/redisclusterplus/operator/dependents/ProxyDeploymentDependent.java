package io.redisclusterplus.operator.dependents;

import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Proxies;
import io.redisclusterplus.operator.objects.Names;
import java.util.Optional;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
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
return Optional.ofNullable(names.resource().getSpec().proxy()).map(proxy -> Proxies.deployment(names, proxy, images));
}
}
