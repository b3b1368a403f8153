package io.redisclusterplus.proxy.topology;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where the proxy may send passwords. A server announces whatever address a client has told it, so with {@link
 * BackendAccess#onlySeeds} only those count that a seed resolves to. In Kubernetes the seed is the group's headless
 * Service.
 *
 * <p>A DNS cache can hide a new pod from that Service's name for half a minute, and the pod may be master by then. So
 * an announced address is also looked up by itself: it counts if it is called {@code POD.something}, and {@code
 * POD.SEED} resolves to it.
 */
final class AllowedAddresses {
    private static final Logger LOG = LoggerFactory.getLogger(AllowedAddresses.class);
    private static final int MOST_ANNOUNCED = 256;

    private final BackendAccess access;
    private final Resolver resolver;

    /** The last answer for each seed. It serves while DNS is down. */
    private final Map<Address, Set<Address>> resolved = new ConcurrentHashMap<>();

    private final Map<Address, Long> confirmedAt = new ConcurrentHashMap<>();
    private final Set<Address> announced = ConcurrentHashMap.newKeySet();
    private Set<Address> refused = Set.of();

    /** Looks names and addresses up in DNS, unless a test overrides that. */
    static class Resolver {
        InetAddress[] addressesOf(String name) throws UnknownHostException {
            return InetAddress.getAllByName(name);
        }

        String nameOf(InetAddress address) {
            return address.getCanonicalHostName();
        }
    }

    AllowedAddresses(BackendAccess access, Resolver resolver) {
        this.access = access;
        this.resolver = resolver;
    }

    Set<Address> resolve(Address seed) throws UnknownHostException {
        Set<Address> found = lookUp(seed.host(), seed.port());
        resolved.put(seed, found);
        return found;
    }

    private Set<Address> lookUp(String name, int port) throws UnknownHostException {
        return Stream.of(resolver.addressesOf(name))
                .map(found -> new Address(found.getHostAddress(), port))
                .collect(Collectors.toSet());
    }

    /** Decides without waiting for DNS. An address that no seed has is left for {@link #confirmAnnounced}. */
    boolean allows(Address given) {
        if (!access.onlySeeds()) {
            return true;
        }
        Address address = literal(given)
                .map(ip -> new Address(ip.getHostAddress(), given.port()))
                .orElse(given);
        if (resolved.values().stream().anyMatch(addresses -> addresses.contains(address))) {
            return true;
        }
        if (announced.size() < MOST_ANNOUNCED && address.port() != PodContract.NOWHERE.port()) {
            announced.add(address);
        }
        Long at = confirmedAt.get(address);
        return at != null && Ticks.now() - at < ProxyTimings.ADDRESS_CONFIRMED_FOR;
    }

    /** Asks DNS about each address that was in doubt. One thread calls it. */
    void confirmAnnounced() {
        confirmedAt.values().removeIf(at -> Ticks.now() - at > ProxyTimings.ADDRESS_CONFIRMED_FOR);
        Set<Address> strangers = new HashSet<>();
        for (Address address : List.copyOf(announced)) {
            announced.remove(address);
            if (access.seeds().stream().anyMatch(seed -> isPodOf(seed, address))) {
                confirmedAt.put(address, Ticks.now());
            } else if (strangers.add(address) && !refused.contains(address)) {
                LOG.info("Not connecting to {}, which is not an address of a --backend", address);
            }
        }
        refused = strangers;
    }

    private boolean isPodOf(Address seed, Address address) {
        Optional<InetAddress> ip = literal(address);
        if (ip.isEmpty() || address.port() != seed.port() || literal(seed).isPresent()) {
            return false;
        }
        String name = resolver.nameOf(ip.get());
        try {
            return !name.equals(address.host())
                    && lookUp(name.replaceFirst("\\..*", "") + "." + seed.host(), seed.port())
                            .contains(address);
        } catch (UnknownHostException e) {
            return false;
        }
    }

    private static Optional<InetAddress> literal(Address address) {
        try {
            return Optional.of(InetAddress.ofLiteral(address.host()));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
