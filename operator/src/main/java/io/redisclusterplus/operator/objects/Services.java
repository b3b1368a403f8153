package io.redisclusterplus.operator.objects;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.redisclusterplus.api.Exposure;
import io.redisclusterplus.wire.PodContract;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A group's Services. */
public enum Services {
    MASTER,
    REPLICAS,
    READ,
    MEMBERS,
    PROXY;

    public String name(Names names) {
        return switch (this) {
            case MASTER -> names.masterService();
            case REPLICAS -> names.group() + "-replicas";
            case READ -> names.group() + "-read";
            case MEMBERS -> names.membersService();
            case PROXY -> names.proxy();
        };
    }

    /** Empty if the spec does not ask for it. */
    public Optional<Service> of(Names names) {
        String name = name(names);
        return switch (this) {
            case MASTER -> Optional.of(forClients(names, name, names.mode().masterSelector(names)));
            case REPLICAS -> Optional.of(forClients(names, name, names.selector(Names.ROLE_LABEL, Names.REPLICA)));
            case READ -> Optional.of(forClients(names, name, names.selector()));
            case MEMBERS -> Optional.of(headless(names, name));
            case PROXY ->
                Optional.ofNullable(names.resource().getSpec().proxy())
                        .map(any -> forClients(names, name, names.proxySelector()));
        };
    }

    private static Service headless(Names names, String name) {
        Service members = service(names, name, names.selector());
        members.getSpec().setClusterIP("None");
        members.getSpec().setPublishNotReadyAddresses(true);
        return members;
    }

    private static Service forClients(Names names, String name, Map<String, String> selector) {
        Service service = service(names, name, selector);
        Exposure exposure = names.resource().getSpec().service();
        if (exposure != null) {
            service.getMetadata().setAnnotations(new TreeMap<>(requireNonNullElse(exposure.annotations(), Map.of())));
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
