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
        packages.check("command", "resp", "io.netty.buffer");
        packages.check("metrics", "resp", "command", "io.prometheus");
        packages.check("topology", "resp", "command", "io.redisclusterplus.redis", WIRE, TLS, "io.netty.buffer");
        packages.check("backend", "resp", "command", "topology", WIRE, TLS, NETTY);
        packages.check("session", "resp", "command", "topology", "backend", "metrics", WIRE, TLS, NETTY);
        packages.check("server", "topology", "session", "metrics", WIRE, TLS, NETTY, "com.google.gson", "com.sun.net");
        packages.check("cli", "topology", "session", "server", WIRE, TLS, "picocli.");
    }
}
