package io.redisclusterplus.testkit;

import static java.util.Objects.requireNonNullElse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The supported servers, as {@code e2e/engines} installs them. Tests run on the one that {@code ENGINE} names. */
public enum Engine {
    REDIS_7_0("redis:7.0", true),
    REDIS_7_4("redis:7.4", true),
    REDIS_8_2("redis:8.2", false),
    REDIS_8_10("redis:8.10", false),
    VALKEY_8_1("valkey:8.1", true),
    VALKEY_9_1("valkey:9.1", false);

    private static final Map<List<String>, Path> INSTALLED = new ConcurrentHashMap<>();

    private final String tag;
    private final boolean tls;

    Engine(String tag, boolean tls) {
        this.tag = tag;
        this.tls = tls;
    }

    /** By default the chart's. */
    public static Engine current() {
        String wanted = requireNonNullElse(System.getenv("ENGINE"), "");
        return wanted.isEmpty()
                ? REDIS_7_4
                : Stream.of(values())
                        .filter(engine -> engine.tag.equals(wanted))
                        .findFirst()
                        .orElseThrow(() -> new IllegalArgumentException(
                                "ENGINE must be one of " + List.of(values()) + ", not " + wanted));
    }

    /** The newest engine that loads this one's data. Valkey loads none of Redis 7.4 or later. */
    public Engine newest() {
        return isValkey() ? VALKEY_9_1 : REDIS_8_10;
    }

    public boolean isValkey() {
        return tag.startsWith("valkey");
    }

    /** Skips a test on an engine whose package was built without TLS. */
    public static void assumeTls() {
        assumeTrue(current().tls, "this build of " + current() + " has no TLS");
    }

    /** A server that runs on this machine. */
    public Path program() {
        return install("program", tag);
    }

    /** One of Redis Stack's modules, such as {@code rejson}. */
    public static Path module(String name) {
        return install("modules").resolve(name + ".so");
    }

    private static Path install(String... what) {
        assumeTrue(
                Commands.find("apt-get").isPresent(), "the engines are unpacked from Debian's packages, with apt-get");
        return INSTALLED.computeIfAbsent(
                List.of(what), arguments -> Commands.installed("e2e/engines/install", arguments));
    }

    /** Its name and version, as in an image. */
    @Override
    public String toString() {
        return tag;
    }
}
