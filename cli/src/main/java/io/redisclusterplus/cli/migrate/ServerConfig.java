package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import io.redisclusterplus.api.RedisSettings;
import io.redisclusterplus.cli.redact.Redactor;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The release's redis.conf and flags, read in the order in which Redis reads them. */
final class ServerConfig {
    private final Values values;
    private final Draft draft;
    private final Map<String, String> settings = new LinkedHashMap<>();
    private final Set<String> disabledCommands = new LinkedHashSet<>();

    ServerConfig(HelmRelease release, Draft draft) {
        this.values = release.values();
        this.draft = draft;
        String pods = release.pods();
        if (release.chart().sharded()) {
            String aof = values.text(pods + "useAOFPersistence").orElse("yes");
            settings.put("appendonly", aof.matches("yes|true") ? "yes" : "no");
            readFile(pods + "defaultConfigOverride");
            readFile(pods + "configmap");
            return;
        }
        if (!values.has("commonConfiguration") && !values.has("configmap")) {
            read("commonConfiguration", List.of("appendonly yes", "save \"\""));
        }
        readFile(values.key("commonConfiguration", "configmap"));
        readFile(values.key(pods + "configuration", pods + "configmap"));
        String flags = values.list(pods + "extraFlags").stream()
                .map(flag -> flag.isBoolean() ? (flag.asBoolean() ? "yes" : "no") : flag.asText())
                .map(flag -> flag.isEmpty() ? "\"\"" : flag)
                .collect(Collectors.joining(" "));
        read(pods + "extraFlags", List.of(flags.replaceFirst("^--", "").split("\\s+--")));
        readDisabledCommands(pods + "disableCommands");
    }

    private void readDisabledCommands(String key) {
        if (!values.has(key)) {
            disabledCommands.addAll(List.of("flushdb", "flushall"));
        }
        for (JsonNode commands : values.list(key)) {
            List.of(commands.asText().split("[,\\s]+")).forEach(it -> disable(key, it));
        }
    }

    private void disable(String key, String command) {
        if (command.matches("[A-Za-z][\\w.-]*")) {
            disabledCommands.add(command.toLowerCase(Locale.ROOT));
        } else if (!command.isEmpty()) {
            throw Values.invalid(key, "a list of the names of commands");
        }
    }

    private void readFile(String key) {
        read(key, values.text(key).orElse("").lines().toList());
    }

    private void read(String key, List<String> lines) {
        if (lines.stream().anyMatch(line -> line.strip().matches("\\{\\{.*"))) {
            draft.drop(key, "It has a Helm template, which only Helm can fill in. Add its settings to spec.config.");
            return;
        }
        Set<String> seen = new LinkedHashSet<>();
        for (String line : lines) {
            String[] words = line.strip().split("\\s+", 2);
            String name = words[0].toLowerCase(Locale.ROOT);
            if (words.length == 2 && name.matches(RedisSettings.NAME)) {
                take(key, name, words[1], !seen.add(name));
            } else if (!name.isEmpty() && !name.startsWith("#")) {
                draft.drop(key, "It has a line that is not a setting followed by its value.");
            }
        }
    }

    private void take(String key, String name, String quoted, boolean repeated) {
        String value = quoted.replaceFirst("^([\"'])([^\"']*)\\1$", "$2");
        String where = key + " (" + draft.passwords().redact(name) + ")";
        if (name.equals("appendonly") && !value.matches("(?i)yes|no")) {
            throw Values.invalid(where, "yes or no");
        }
        if (name.equals("rename-command")) {
            renamed(where, value);
        } else if (name.equals("loadmodule")) {
            draft.drop(
                    where,
                    "The image redis:8 loads JSON, search, bloom and time series by itself."
                            + " List any other module in spec.modules before you import its data.");
        } else if (name.matches(RedisSettings.RESERVED) || Redactor.isSecretName(name)) {
            draft.drop(where, "The operator manages addresses, files, logins and replication roles.");
        } else if (draft.admits(where, draft.spec().textNode(name + " " + value))) {
            boolean adds = repeated && !value.isEmpty() && name.matches("save|client-output-buffer-limit");
            settings.merge(name, value, (earlier, later) -> adds ? (earlier + " " + later).strip() : later);
        }
    }

    private void renamed(String where, String arguments) {
        if (arguments.matches("\\S+\\s+(\"\"|'')")) {
            disable(where, arguments.replaceFirst("\\s.*", "").replaceAll("[\"']", ""));
        } else {
            draft.drop(where, "Commands keep their own names. To forbid one, add it to spec.auth.defaultUserRules.");
        }
    }

    boolean appendOnly() {
        return settings.getOrDefault("appendonly", "no").equalsIgnoreCase("yes");
    }

    boolean snapshots() {
        return !settings.getOrDefault("save", "as by default").isEmpty();
    }

    Optional<String> maxmemory() {
        return Optional.ofNullable(settings.get("maxmemory"));
    }

    Set<String> disabledCommands() {
        return disabledCommands;
    }

    /** Whether and how to save follows from {@code spec.storage}, which must be written first. */
    void writeToSpec() {
        settings.forEach((name, value) -> {
            boolean implied = name.equals("appendonly")
                    || (name.equals("save")
                            && (value.isEmpty()
                                    || !draft.spec("storage").path("enabled").asBoolean(true)));
            if (!implied) {
                draft.spec("config").put(name, value);
            }
        });
    }
}
