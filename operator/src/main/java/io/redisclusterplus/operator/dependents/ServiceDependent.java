package io.redisclusterplus.operator.dependents;

import io.fabric8.kubernetes.api.model.Service;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Services;
import java.util.Optional;

/** One of a group's Services. */
@Ignore
public final class ServiceDependent extends GroupDependent<Service> {
    private final Services service;

    public ServiceDependent(OwnedObjects objects, Services service) {
        super(Service.class, service.name(objects.names()), objects);
        this.service = service;
    }

    @Override
    Optional<Service> wanted(Names names) {
        return service.of(names);
    }
}
