package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.redisclusterplus.api.Exposure;
import io.redisclusterplus.wire.PodContract;
import java.util.List;
import java.util.Map;

/** A group's Services. */
public final class Services {
    private Services() {}

    public static List<Service> of(Names names) {
        Service members = service(names, names.membersService(), names.selector());
        members.getSpec().setClusterIP("None");
        members.getSpec().setPublishNotReadyAddresses(true);
        return List.of(
                // With one master its selector names that pod, and is set apart so that a failover waits for nothing
                // else.
                forClients(
                        names,
                        names.masterService(),
                        names.sharded() ? names.selector(Names.ROLE_LABEL, Names.MASTER) : Map.of()),
                forClients(names, names.group() + "-replicas", names.selector(Names.ROLE_LABEL, Names.REPLICA)),
                forClients(names, names.group() + "-read", names.selector()),
                members);
    }

    public static Service proxy(Names names) {
        return forClients(names, names.proxy(), names.proxySelector());
    }

    private static Service forClients(Names names, String name, Map<String, String> selector) {
        Service service = service(names, name, selector);
        Exposure exposure = names.resource().getSpec().service();
        if (exposure != null) {
            service.getMetadata().setAnnotations(exposure.annotations());
            service.getSpec().setType(exposure.type().name());
            service.getSpec().setLoadBalancerSourceRanges(exposure.loadBalancerSourceRanges());
        }
        return service;
    }

    private static Service service(Names names, String name, Map<String, String> selector) {
        return new ServiceBuilder()
                .withMetadata(names.metadata(name))
                .withNewSpec()
                .withSelector(selector)
                .addNewPort()
                .withName("redis")
                .withProtocol("TCP")
                .withPort(PodContract.REDIS_PORT)
                .withTargetPort(new IntOrString(PodContract.REDIS_PORT))
                .endPort()
                .endSpec()
                .build();
    }
}
