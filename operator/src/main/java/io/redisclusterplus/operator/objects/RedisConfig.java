package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.Quantity;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.RedisSettings;
import io.redisclusterplus.api.Resources;
import io.redisclusterplus.api.Storage;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sorts {@code spec.config} into what Redis must start with, what a sidecar sets while it runs, and what is refused.
 *
 * <p>Only the start-up settings ever reach Redis's configuration parser, and each of those must match a strict pattern.
 */
public record RedisConfig(
        long memoryLimit,
        SortedMap<String, String> atStart,
        SortedMap<String, String> live,
        SortedMap<String, String> refused) {
    private static final long DEFAULT_LIMIT = 1L << 30;
    /** After five minutes with any change, and after one minute with a thousand. */
    private static final String SAVE_POINTS = "300 1 60 1000";

    private static final String YES_NO = "yes|no";
    private static final Map<String, String> START_UP_VALUES = Map.of(
            "databases", "[1-9]\\d{0,3}",
            "io-threads", "[1-9]\\d?",
            "tcp-backlog", "[1-9]\\d{0,5}",
            "io-threads-do-reads", YES_NO,
            "rdbchecksum", YES_NO,
            "disable-thp", YES_NO,
            "enable-debug-command", "yes|no|local");
    private static final Map<String, String> LIVE_VALUES =
            Map.of("min-replicas-to-write", "\\d{1,2}", "min-replicas-max-lag", "\\d{1,6}");
    private static final Pattern MEMORY = Pattern.compile("(\\d{1,15})(?:([kmg])(b?)|b)?");

    public static RedisConfig of(RedisClusterPlusSpec spec) {
        RedisConfig config = new RedisConfig(
                memoryLimit(spec.resources()).orElse(DEFAULT_LIMIT), new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
        config.atStart.putAll(derivedFrom(config.memoryLimit));
        Storage.Mode mode = spec.storage() == null ? null : spec.storage().mode();
        if (mode != null) {
            config.atStart.putAll(mode == Storage.Mode.AOF ? Map.of("appendonly", "yes") : Map.of("save", SAVE_POINTS));
        }
        if (spec.config() != null) {
            spec.config()
                    .forEach((name, value) ->
                            config.take(name.toLowerCase(Locale.ROOT), value == null ? null : value.getValue()));
        }
        if (config.hasIoThreads() && mode != Storage.Mode.AOF) {
            // With no AOF it syncs nothing. It makes Redis 8 keep each turn's replies until the fence has had its say.
            config.atStart.put("appendfsync", "always");
        }
        if (spec.minReplicas() > 0) {
            config.live.put("min-replicas-to-write", spec.minReplicas().toString());
        }
        return config;
    }

    public boolean hasIoThreads() {
        return !atStart.getOrDefault("io-threads", "1").equals("1");
    }

    /** The rest of the limit is for what a fork copies, replicas' buffers and fragmentation. */
    private static Map<String, String> derivedFrom(long limit) {
        return Map.of(
                "maxmemory", Long.toString(limit * 7 / 10),
                "repl-backlog-size", Long.toString(Math.min(limit / 32, 256 << 20)),
                "client-output-buffer-limit", "replica " + limit / 5 + " 0 0");
    }

    static Optional<Long> memoryLimit(@Nullable Resources given) {
        return Optional.ofNullable(given)
                .flatMap(resources -> Stream.of(resources.limits(), resources.requests())
                        .filter(Objects::nonNull)
                        .map(Resources.Amounts::memory)
                        .filter(Objects::nonNull)
                        .findFirst())
                .map(RedisConfig::bytes);
    }

    public static long bytes(Quantity quantity) {
        return quantity.getNumericalAmount().longValue();
    }

    /** YAML turns an unquoted yes into true, and Helm turns a large number into 1.073741824e+09. */
    private void take(String name, @Nullable Object value) {
        String text =
                switch (value) {
                    case Boolean yes -> yes ? "yes" : "no";
                    case Number number ->
                        new BigDecimal(number.toString()).stripTrailingZeros().toPlainString();
                    case String typed -> typed.replaceAll("^(\\d+[KMG])i$", "$1b");
                    case null, default -> null;
                };
        if (text == null) {
            refused.put(name, "its value must be text, a number, yes or no");
        } else if (!name.equals("appendonly")) {
            sort(name, text);
        } else if (!text.equalsIgnoreCase(atStart.getOrDefault(name, "no"))) {
            refused.put(name, "spec.storage.mode decides it");
        }
    }

    private void sort(String name, String value) {
        String allowed = START_UP_VALUES.getOrDefault(name, LIVE_VALUES.get(name));
        String lowerCase = value.toLowerCase(Locale.ROOT);
        if (!name.matches(RedisSettings.NAME) || name.matches(RedisSettings.RESERVED)) {
            refused.put(name, "the operator manages it");
        } else if (allowed != null && !lowerCase.matches(allowed)) {
            refused.put(name, "its value must match " + allowed);
        } else if (name.equals("maxmemory") && exceeds(value, memoryLimit)) {
            refused.put(name, "it is above the container's memory limit, so Redis would be killed before it evicted");
        } else if (START_UP_VALUES.containsKey(name)) {
            atStart.put(name, lowerCase);
        } else {
            live.put(name, value);
        }
    }

    /** The live settings for a pod that may still have an earlier, smaller limit. */
    public Map<String, String> liveWithin(long podLimit) {
        Map<String, String> settings = new TreeMap<>(live);
        settings.computeIfPresent("maxmemory", (name, value) -> exceeds(value, podLimit) ? null : value);
        return settings;
    }

    /** Redis reads k as 1000 and kb as 1024. What does not parse here, Redis refuses itself. */
    private static boolean exceeds(String amount, long limit) {
        Matcher parts = MEMORY.matcher(amount.toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            return false;
        }
        double unit = parts.group(2) == null
                ? 1
                : Math.pow(parts.group(3).isEmpty() ? 1000 : 1024, "kmg".indexOf(parts.group(2)) + 1);
        return Double.parseDouble(parts.group(1)) * unit > limit;
    }
}
