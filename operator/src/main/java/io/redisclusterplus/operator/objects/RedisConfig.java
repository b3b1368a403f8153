package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.Quantity;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.RedisSettings;
import io.redisclusterplus.api.Resources;
import io.redisclusterplus.api.Storage;
import io.redisclusterplus.wire.Assignment;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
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

    private static final String MAXMEMORY = Assignment.Maxmemory.SETTING;
    private static final String OUTPUT_BUFFERS = "client-output-buffer-limit";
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
        return of(spec, spec.resources());
    }

    static RedisConfig of(RedisClusterPlusSpec spec, @Nullable Resources resources) {
        RedisConfig config =
                new RedisConfig(memoryLimitOf(resources), new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
        config.atStart.putAll(derivedFrom(config.memoryLimit));
        Storage.Mode mode = spec.volumes().map(Storage::mode).orElse(null);
        if (mode != null) {
            config.atStart.putAll(mode == Storage.Mode.AOF ? Map.of("appendonly", "yes") : Map.of("save", SAVE_POINTS));
        }
        if (spec.config() != null) {
            spec.config()
                    .forEach((name, value) ->
                            config.take(name.toLowerCase(Locale.ROOT), value == null ? null : value.getValue()));
        }
        if (config.hasIoThreads() && mode != Storage.Mode.AOF) {
            // With no AOF it syncs nothing. It makes Redis 8 hold replies longer, so fewer get ahead of the fence.
            config.atStart.put("appendfsync", "always");
            config.live.remove("appendfsync");
        }
        if (spec.minReplicas() > 0) {
            config.live.put("min-replicas-to-write", spec.minReplicas().toString());
        }
        return config;
    }

    public boolean hasIoThreads() {
        return !atStart.getOrDefault("io-threads", "1").equals("1");
    }

    /**
     * What is not data is for clients, replicas' buffers and fragmentation. Clients count towards {@code maxmemory}
     * too, but they can go beyond it.
     */
    private static Map<String, String> derivedFrom(long limit) {
        long clients = limit * 15 / 100;
        return Map.of(
                MAXMEMORY,
                Long.toString(defaultMaxmemory(limit)),
                "maxmemory-clients",
                Long.toString(clients),
                "repl-backlog-size",
                Long.toString(Math.min(limit / 32, 256 << 20)),
                OUTPUT_BUFFERS,
                "normal " + clients + " 0 0 replica " + limit / 8 + " 0 0 pubsub " + Math.min(limit / 16, 32 << 20)
                        + " " + Math.min(limit / 32, 8 << 20) + " 60");
    }

    private static long defaultMaxmemory(long limit) {
        return limit * 7 / 10;
    }

    /** How much data a container of the spec's size is to hold. */
    public long capacity() {
        return Math.max(defaultMaxmemory(memoryLimit), (long)
                amount(live.getOrDefault(MAXMEMORY, "")).orElse(0));
    }

    static long memoryLimitOf(@Nullable Resources given) {
        return memoryLimit(given).orElse(DEFAULT_LIMIT);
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
        } else if (name.equals(MAXMEMORY) && exceeds(value, memoryLimit)) {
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
        settings.computeIfPresent(MAXMEMORY, (name, value) -> exceeds(value, podLimit) ? null : value);
        return settings;
    }

    /** Adds what follows from a pod's present limit to its live settings, which win. */
    public static Map<String, String> withDerived(Map<String, String> live, long podLimit) {
        Map<String, String> settings = new TreeMap<>(podLimit == Long.MAX_VALUE ? Map.of() : derivedFrom(podLimit));
        // It has a part for each class of clients, and the spec may name only one.
        live.forEach((name, value) -> settings.merge(
                name, value, (derived, given) -> name.equals(OUTPUT_BUFFERS) ? derived + " " + given : given));
        return settings;
    }

    private static boolean exceeds(String amount, long limit) {
        return amount(amount).orElse(0) > limit;
    }

    /** Redis reads k as 1000 and kb as 1024. What does not parse here, Redis refuses itself. */
    public static OptionalDouble amount(String text) {
        Matcher parts = MEMORY.matcher(text.toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            return OptionalDouble.empty();
        }
        double unit = parts.group(2) == null
                ? 1
                : Math.pow(parts.group(3).isEmpty() ? 1000 : 1024, "kmg".indexOf(parts.group(2)) + 1);
        return OptionalDouble.of(Double.parseDouble(parts.group(1)) * unit);
    }
}
