package io.redisclusterplus.backup;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    @Test
    void onlyTheStoreKnowsS3() {
        Packages packages =
                new Packages("io.redisclusterplus.backup", "io.redisclusterplus.time", "io.redisclusterplus.text");
        packages.check("timings");
        packages.check("store", "timings", "software.amazon.awssdk", "javax.net.ssl", "io.redisclusterplus.tls");
        packages.check("archive", "store", "com.google.gson", "io.redisclusterplus.wire");
        packages.check(
                "redis",
                "timings",
                "archive",
                "store",
                "io.redisclusterplus.redis",
                "io.redisclusterplus.tls",
                "io.redisclusterplus.wire");
    }
}
