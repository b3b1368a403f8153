package io.redisclusterplus.operator.objects;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.RedisSettings;
import io.redisclusterplus.api.Resources;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedisConfigTest {
    private static RedisConfig config(Resources resources, Map<String, Object> settings) {
        Map<String, Object> spec = new HashMap<>(Map.of("minReplicas", 0, "config", settings));
        spec.put("resources", resources);
        spec.put("storage", Map.of("enabled", false));
        return RedisConfig.of(new KubernetesSerialization().convertValue(spec, RedisClusterPlusSpec.class));
    }

    private static Resources.Amounts memory(String amount) {
        return new Resources.Amounts(null, new Quantity(amount), null);
    }

    @Test
    void maxmemoryIsSevenTenthsOfTheLimitElseOfTheRequestElseOfOneGibibyte() {
        assertThat(config(new Resources(memory("1G"), memory("2G")), Map.of()).atStart())
                .containsEntry("maxmemory", "1400000000");
        assertThat(config(new Resources(memory("1G"), null), Map.of()).atStart())
                .containsEntry("maxmemory", "700000000");
        assertThat(config(null, Map.of()).atStart()).containsEntry("maxmemory", "751619276");
    }

    @Test
    void settingsAreSortedWhateverTheirCase() {
        RedisConfig config = config(null, Map.of("Databases", 32, "HZ", 20, "disable-thp", "No"));

        assertThat(config.atStart()).containsEntry("databases", "32").containsEntry("disable-thp", "no");
        assertThat(config.live()).isEqualTo(Map.of("hz", "20"));
    }

    @ParameterizedTest
    @CsvSource({
        "Port,1",
        "databases,1 --port 1",
        "io-threads,$(POD_IP)",
        "APPENDONLY,yes",
        "maxmemory,1025mb",
        "*,1",
        "min-replicas-to-write,999999"
    })
    void whatCouldBreakAMemberIsRefusedAndReachesNoRedis(String name, String value) {
        RedisConfig config = config(null, Map.of(name, value));

        assertThat(config.refused()).containsOnlyKeys(name.toLowerCase(Locale.ROOT));
        assertThat(config.live()).isEmpty();
        assertThat(config.atStart()).isEqualTo(config(null, Map.of()).atStart());
    }

    @Test
    void aPodThatStillHasASmallerLimitDoesNotGetALargerMaxmemory() {
        RedisConfig config = config(null, Map.of("maxmemory", "1gb"));

        assertThat(config.liveWithin(1 << 30)).containsEntry("maxmemory", "1gb");
        assertThat(config.liveWithin(512 << 20)).isEmpty();
    }

    @Test
    void valuesAreTakenAsPeopleTypeThem() {
        RedisConfig config = config(
                null,
                Map.of(
                        "maxmemory",
                        "100Mi",
                        "activedefrag",
                        true,
                        "appendfsync",
                        false,
                        "appendonly",
                        false,
                        "proto-max-bulk-len",
                        1.073741824e9,
                        "save",
                        List.of(1, 2)));
        assertThat(config.live())
                .isEqualTo(Map.of(
                        "maxmemory",
                        "100Mb",
                        "activedefrag",
                        "yes",
                        "appendfsync",
                        "no",
                        "proto-max-bulk-len",
                        "1073741824"));
        assertThat(config.refused()).containsOnlyKeys("save");
    }

    @Test
    void theAdmissionPolicyGoesByTheSamePatterns() {
        assertThat(Path.of("../helm/rcp-operator/templates/config-policy.yaml"))
                .content()
                .contains("^" + RedisSettings.RESERVED + "$", "^" + RedisSettings.NAME + "$");
    }

    @Test
    void theLimitsOfClientsFollowThePodsMemoryAndTheSpecWinsForEachClass() {
        assertThat(RedisConfig.withDerived(
                        Map.of("client-output-buffer-limit", "pubsub 0 0 0", "repl-backlog-size", "1mb"), 3200))
                .isEqualTo(Map.of(
                        "maxmemory",
                        "2240",
                        "maxmemory-clients",
                        "480",
                        "repl-backlog-size",
                        "1mb",
                        "client-output-buffer-limit",
                        "normal 480 0 0 replica 400 0 0 pubsub 200 100 60 pubsub 0 0 0"));
    }

    @Test
    void withNoAofTheSpecCannotUndoTheSettingThatIoThreadsNeed() {
        RedisConfig config = config(null, Map.of("io-threads", 4, "appendfsync", "no"));
        assertThat(config.atStart()).containsEntry("appendfsync", "always");
        assertThat(config.live()).isEmpty();
    }
}
