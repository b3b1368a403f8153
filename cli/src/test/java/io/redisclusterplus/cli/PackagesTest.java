package io.redisclusterplus.cli;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final String API = "io.redisclusterplus.api";

    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages("io.redisclusterplus.cli", "io.redisclusterplus.text");
        packages.check("text", API, "io.fabric8.kubernetes.api");
        packages.check("cluster", API, "io.fabric8");
        packages.check("doctor", "cluster", API, "io.fabric8", "com.fasterxml.jackson");
        packages.check("redact");
        packages.check("report", "cluster", "redact", "text", API, "io.fabric8", "com.fasterxml.jackson");
        packages.check(
                "migrate", "cluster", "redact", API, "io.fabric8.kubernetes.api", "com.fasterxml.jackson", "org.yaml");
    }
}
