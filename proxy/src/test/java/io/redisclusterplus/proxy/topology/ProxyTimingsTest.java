package io.redisclusterplus.proxy.topology;

import static io.redisclusterplus.proxy.topology.ProxyTimings.ADDRESS_CONFIRMED_FOR;
import static io.redisclusterplus.proxy.topology.ProxyTimings.CACHE_CHECKED_WITHIN;
import static io.redisclusterplus.proxy.topology.ProxyTimings.CAREFUL_FOR;
import static io.redisclusterplus.proxy.topology.ProxyTimings.CONFIRM_ADDRESS_EVERY;
import static io.redisclusterplus.proxy.topology.ProxyTimings.DEPOSE_AFTER;
import static io.redisclusterplus.proxy.topology.ProxyTimings.DOUBT_WRITES_AFTER;
import static io.redisclusterplus.proxy.topology.ProxyTimings.EXPIRY_MARGIN;
import static io.redisclusterplus.proxy.topology.ProxyTimings.GIVE_UP_AFTER;
import static io.redisclusterplus.proxy.topology.ProxyTimings.OFFSET_TRUSTED_FOR;
import static io.redisclusterplus.proxy.topology.ProxyTimings.PROBE_EVERY;
import static io.redisclusterplus.proxy.topology.ProxyTimings.SUSPECT_AFTER;
import static io.redisclusterplus.proxy.topology.ProxyTimings.TICK;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ProxyTimingsTest {
    /** The least that --max-lag-seconds and --backend-timeout take. */
    private static final long LEAST_LIMIT = Ticks.SECOND;

    @Test
    void aSilentMasterLosesItsReadsThenItsPostThenItsLinksAndOnlyThenItsWrites() {
        assertThat(List.of(SUSPECT_AFTER, DEPOSE_AFTER, GIVE_UP_AFTER, DOUBT_WRITES_AFTER))
                .isSorted()
                .doesNotHaveDuplicates();
    }

    @Test
    void aReplicaCanBeSeenFreshWithinAnyLagLimit() {
        // One probe sees the master's offset, and a later one sees the replica reach it.
        assertThat(2 * PROBE_EVERY).isLessThan(LEAST_LIMIT);
    }

    @Test
    void aStrongReadTrustsNoOffsetThatIsOlderThanTheLastProbe() {
        assertThat(OFFSET_TRUSTED_FOR).isLessThanOrEqualTo(PROBE_EVERY);
    }

    @Test
    void writesGoOneAtATimeForAsLongAsAFencedMasterMayKeepItsPost() {
        assertThat(CAREFUL_FOR).isGreaterThan(PROBE_EVERY + DEPOSE_AFTER);
    }

    @Test
    void theCacheOutlastsOneMissedCheckButIsNeverStalerThanAReplicaMayBe() {
        assertThat(CACHE_CHECKED_WITHIN).isStrictlyBetween(2 * TICK, LEAST_LIMIT);
    }

    @Test
    void aCachedReplyEndsBeforeItsKeyThoughTheServerRoundsToMilliseconds() {
        assertThat(EXPIRY_MARGIN).isGreaterThan(Ticks.MILLISECOND);
    }

    @Test
    void anAddressThatDnsKeepsConfirmingNeverLapses() {
        assertThat(ADDRESS_CONFIRMED_FOR).isGreaterThan(2 * CONFIRM_ADDRESS_EVERY);
    }
}
