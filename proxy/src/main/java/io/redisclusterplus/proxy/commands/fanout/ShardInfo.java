package io.redisclusterplus.proxy.commands.fanout;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Joins the INFO of a cluster's masters into that of one server. Amounts are added, and the rest is the first's. */
final class ShardInfo {
    private static final Set<String> ADDED =
            Set.of("# Clients", "# Memory", "# Stats", "# CPU", "# Commandstats", "# Errorstats", "# Keyspace");
    private static final Set<String> ADDED_ELSEWHERE =
            Set.of("rdb_changes_since_last_save", "aof_current_size", "aof_base_size");
    private static final Set<String> GREATEST = Set.of("loading", "rdb_bgsave_in_progress", "aof_rewrite_in_progress");
    private static final Pattern NO_AMOUNT = Pattern.compile(".*(ratio|perc|_max_|latest_|avg_|_per_call).*");
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,30}(\\.\\d{1,30})?");

    /** By section, its fields. */
    private final Map<String, Map<String, String>> sections = new LinkedHashMap<>();

    private ShardInfo() {}

    static String join(List<String> texts) {
        ShardInfo all = new ShardInfo();
        texts.forEach(all::add);
        return all.text();
    }

    private void add(String text) {
        String section = "";
        for (String line : text.lines().toList()) {
            String[] field = line.split(":", 2);
            if (line.startsWith("#")) {
                section = line;
                sections.computeIfAbsent(section, name -> new LinkedHashMap<>());
            } else if (field.length == 2) {
                boolean added = ADDED.contains(section) || ADDED_ELSEWHERE.contains(field[0]);
                sections.computeIfAbsent(section, name -> new LinkedHashMap<>())
                        .merge(field[0], field[1], (one, other) -> merge(field[0], one, other, added));
            }
        }
    }

    private static String merge(String name, String one, String other, boolean added) {
        if (added && one.contains("=")) {
            return mergeParts(one, other);
        }
        if (!NUMBER.matcher(one).matches() || !NUMBER.matcher(other).matches()) {
            return name.endsWith("_status") && other.equals("err") ? other : one;
        }
        if (GREATEST.contains(name) || (added && NO_AMOUNT.matcher(name).matches())) {
            return new BigDecimal(one).max(new BigDecimal(other)).toPlainString();
        }
        return added ? new BigDecimal(one).add(new BigDecimal(other)).toPlainString() : one;
    }

    /** Adds up values that have parts, such as {@code keys=5,expires=0}. */
    private static String mergeParts(String one, String other) {
        Map<String, String> parts = new LinkedHashMap<>();
        Stream.of((one + "," + other).split(",", -1))
                .map(part -> part.split("=", 2))
                .filter(part -> part.length == 2)
                .forEach(part -> parts.merge(part[0], part[1], (first, second) -> merge(part[0], first, second, true)));
        return parts.entrySet().stream()
                .map(part -> part.getKey() + "=" + part.getValue())
                .collect(Collectors.joining(","));
    }

    private String text() {
        return sections.entrySet().stream()
                .map(section -> section.getKey() + "\r\n"
                        + section.getValue().keySet().stream()
                                .map(name -> name + ":" + value(name, section.getValue()) + "\r\n")
                                .collect(Collectors.joining()))
                .collect(Collectors.joining("\r\n"));
    }

    /** Some clients look at the mode to see whether they must follow redirections. */
    private static String value(String name, Map<String, String> fields) {
        String amount = name.endsWith("_human") ? fields.getOrDefault(name.replace("_human", ""), "") : "";
        if (NUMBER.matcher(amount).matches()) {
            return human(Double.parseDouble(amount));
        }
        return switch (name) {
            case "cluster_enabled" -> "0";
            case "redis_mode", "server_mode" -> "standalone";
            default -> requireNonNull(fields.get(name));
        };
    }

    private static String human(double bytes) {
        int power = bytes < 1024 ? 0 : Math.min(Math.getExponent(bytes) / 10, 5);
        return String.format(
                Locale.ROOT, power == 0 ? "%.0f%c" : "%.2f%c", Math.scalb(bytes, -10 * power), "BKMGTP".charAt(power));
    }
}
