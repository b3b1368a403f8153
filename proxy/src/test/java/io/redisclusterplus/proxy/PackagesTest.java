package io.redisclusterplus.proxy;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final String WIRE = "io.redisclusterplus.wire";
    private static final String NETTY = "io.netty";
    private static final String TLS = "javax.net";

    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages("io.redisclusterplus.proxy");
        packages.check("resp", "io.netty.buffer");
        packages.check("spec", "resp", "io.netty.buffer");
        packages.check("metrics", "resp", "spec", "io.prometheus");
        packages.check("topology", "resp", "spec", "io.redisclusterplus.redis", WIRE, TLS, "io.netty.buffer");
        packages.check("backend", "resp", "spec", "topology", "io.redisclusterplus.redis", WIRE, TLS, NETTY);
        packages.check("cache", "resp", "spec", "topology", "backend", "metrics", "io.redisclusterplus.redis", NETTY);
        Packages perClient = new Packages(
                "io.redisclusterplus.proxy", "resp", "cache", "spec", "topology", "backend", "metrics", WIRE);
        perClient.check("routing");
        perClient.check("commands", "routing", "io.netty.buffer");
        perClient.check("connection", "commands", "routing", "io.redisclusterplus.server", TLS, NETTY);
        perClient.check("hotrestart", "connection", "commands", "routing", NETTY, "com.google.gson");
        packages.check(
                "server",
                "hotrestart",
                "connection",
                "commands",
                "routing",
                "topology",
                "cache",
                "metrics",
                WIRE,
                TLS,
                NETTY,
                "com.google.gson",
                "io.redisclusterplus.server");
        packages.check(
                "cli",
                "topology",
                "connection",
                "routing",
                "server",
                WIRE,
                TLS,
                "picocli.",
                "io.redisclusterplus.text");
    }
}
