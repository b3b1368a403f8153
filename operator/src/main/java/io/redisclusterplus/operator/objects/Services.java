package io.redisclusterplus.operator.objects;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.ServicePort;
import io.fabric8.kubernetes.api.model.ServicePortBuilder;
import io.redisclusterplus.api.ClientServices;
import io.redisclusterplus.api.Exposure;
import io.redisclusterplus.api.Proxy;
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

    /** Its name from any namespace. */
    public String host(Names names) {
        return name(names) + "." + names.namespace() + ".svc";
    }

    public boolean isWanted(Names names) {
        return (this != PROXY || names.resource().getSpec().proxy() != null)
                && settings(names).map(ClientServices.Settings::enabled).orElse(true);
    }

    /** Empty if the spec does not ask for it. */
    public Optional<Service> of(Names names) {
        if (!isWanted(names)) {
            return Optional.empty();
        }
        return Optional.of(
                switch (this) {
                    case MASTER -> forClients(names, names.mode().masterSelector(names));
                    case REPLICAS -> forClients(names, names.selector(Names.ROLE_LABEL, Names.REPLICA));
                    case READ -> forClients(names, names.selector());
                    case MEMBERS -> headless(names);
                    case PROXY ->
                        forProxy(
                                names, requireNonNull(names.resource().getSpec().proxy()));
                });
    }

    private Optional<ClientServices.Settings> settings(Names names) {
        return Optional.ofNullable(names.resource().getSpec().services()).map(all -> switch (this) {
            case MASTER -> all.master();
            case REPLICAS -> all.replicas();
            case READ -> all.read();
            case PROXY -> all.proxy();
            case MEMBERS -> null;
        });
    }

    /** Sentinel's port needs no password, so it is opened beyond the Kubernetes cluster only on request. */
    private Service forProxy(Names names, Proxy proxy) {
        Service service = forClients(names, names.proxySelector());
        if (proxy.sentinelMasterName() != null
                || requireNonNullElse(service.getSpec().getType(), "ClusterIP").equals("ClusterIP")) {
            service.getSpec().getPorts().add(port("sentinel", Proxies.SENTINEL_PORT));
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

    /** A service mesh lets pods reach one another only on ports that a Service declares. */
    private Service headless(Names names) {
        Service members = service(names, name(names), names.selector());
        members.getSpec().setClusterIP("None");
        members.getSpec().setPublishNotReadyAddresses(true);
        members.getSpec().getPorts().add(opaque(port("link", PodContract.LINK_PORT)));
        if (names.mode().firstShard().isPresent()) {
            members.getSpec().getPorts().add(opaque(port("bus", PodContract.BUS_PORT)));
        }
        return members;
    }

    private static ServicePort opaque(ServicePort port) {
        return port.edit().withAppProtocol("tcp").build();
    }

    private Service forClients(Names names, Map<String, String> selector) {
        Service service = service(names, name(names), selector);
        Optional<ClientServices.Settings> own = settings(names);
        Optional<Exposure> common =
                Optional.ofNullable(names.resource().getSpec().service());
        Optional<Exposure.Type> type = own.map(ClientServices.Settings::type).or(() -> common.map(Exposure::type));
        type.ifPresent(given -> service.getSpec().setType(given.name()));
        own.map(ClientServices.Settings::annotations)
                .or(() -> common.map(Exposure::annotations))
                .ifPresent(given -> service.getMetadata().setAnnotations(new TreeMap<>(given)));
        // Kubernetes refuses ranges on any other type, so only a load balancer inherits them.
        own.map(ClientServices.Settings::loadBalancerSourceRanges)
                .or(() -> common.filter(any -> type.equals(Optional.of(Exposure.Type.LoadBalancer)))
                        .map(Exposure::loadBalancerSourceRanges))
                .ifPresent(service.getSpec()::setLoadBalancerSourceRanges);
        own.map(ClientServices.Settings::nodePort)
                .ifPresent(service.getSpec().getPorts().getFirst()::setNodePort);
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
