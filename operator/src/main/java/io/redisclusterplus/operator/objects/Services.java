package io.redisclusterplus.operator.objects;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.ServicePort;
import io.fabric8.kubernetes.api.model.ServicePortBuilder;
import io.redisclusterplus.api.Exposure;
import io.redisclusterplus.api.Proxy;
import io.redisclusterplus.wire.PodContract;
import java.util.List;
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
                Optional.ofNullable(names.resource().getSpec().proxy()).map(proxy -> forProxy(names, name, proxy));
        };
    }

    /** Sentinel's port needs no password, so it is opened beyond the Kubernetes cluster only on request. */
    private static Service forProxy(Names names, String name, Proxy proxy) {
        Service service = forClients(names, name, names.proxySelector());
        if (proxy.sentinelMasterName() != null
                || requireNonNullElse(service.getSpec().getType(), "ClusterIP").equals("ClusterIP")) {
            service.getSpec()
                    .setPorts(List.of(port("redis", PodContract.REDIS_PORT), port("sentinel", Proxies.SENTINEL_PORT)));
        }
        return service;
    }

    private static ServicePort port(String name, int number) {
        return new ServicePortBuilder()
                .withName(name)
                .withProtocol("TCP")
                .withPort(number)
                .withTargetPort(new IntOrString(number))
                .build();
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
                .withPorts(port("redis", PodContract.REDIS_PORT))
                .endSpec()
                .build();
    }
}
