package io.redisclusterplus.proxy.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.wire.Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AllowedAddressesTest {
    private static final Address SEED = new Address("shop-members.team.svc", 6379);

    private final Map<String, List<String>> records =
            new HashMap<>(Map.of(SEED.host(), List.of("10.0.0.1", "fd00::1")));
    private final Map<String, String> pointers = new HashMap<>();
    private final AllowedAddresses allowed = new AllowedAddresses(
            new BackendAccess(List.of(SEED), true, "", () -> "", null), new AllowedAddresses.Resolver() {
                @Override
                public InetAddress[] addressesOf(String name) throws UnknownHostException {
                    if (!records.containsKey(name)) {
                        throw new UnknownHostException(name);
                    }
                    return records.get(name).stream()
                            .map(InetAddress::ofLiteral)
                            .toArray(InetAddress[]::new);
                }

                @Override
                public String nameOf(InetAddress address) {
                    return pointers.getOrDefault(address.getHostAddress(), address.getHostAddress());
                }
            });

    private boolean allows(String host, int port) {
        allowed.allows(new Address(host, port));
        allowed.confirmAnnounced();
        return allowed.allows(new Address(host, port));
    }

    @Test
    void theSeedsAddressesCountOnItsPortEvenWhileDnsIsDown() throws UnknownHostException {
        allowed.resolve(SEED);
        records.clear();
        assertThatThrownBy(() -> allowed.resolve(SEED)).isInstanceOf(UnknownHostException.class);

        assertThat(allows("10.0.0.1", 6379)).isTrue();
        assertThat(allows("fd00::1", 6379)).isTrue();
        assertThat(allows("10.0.0.1", 8080)).isFalse();
        assertThat(allows("10.0.0.2", 6379)).isFalse();
        assertThat(allows("example.com", 6379)).isFalse();
    }

    @Test
    void anAddressThatHasLeftTheServiceNoLongerCounts() throws UnknownHostException {
        allowed.resolve(SEED);
        records.put(SEED.host(), List.of("10.0.0.3"));
        allowed.resolve(SEED);

        assertThat(allows("10.0.0.1", 6379)).isFalse();
    }

    @Test
    void aNewPodCountsBeforeTheServicesNameHasItAndAStrangerWithItsNameDoesNot() throws UnknownHostException {
        allowed.resolve(SEED);
        records.put("shop-1." + SEED.host(), List.of("10.0.0.2"));
        pointers.put("10.0.0.2", "shop-1.shop-members.team.svc.cluster.local");
        pointers.put("10.0.0.9", "shop-1.shop-members.team.svc.example.com");

        assertThat(allows("10.0.0.2", 6379)).isTrue();
        assertThat(allows("10.0.0.9", 6379)).isFalse();
    }
}
