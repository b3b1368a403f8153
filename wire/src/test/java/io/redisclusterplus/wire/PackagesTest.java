package io.redisclusterplus.wire;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    @Test
    void eachPackageUsesOnlyWhatItSays() {
        new Packages("io.redisclusterplus")
                .check(
                        "wire",
                        "tls",
                        "text",
                        "com.google.gson",
                        "tlschannel.",
                        "javax.net",
                        "javax.crypto",
                        "io.soabase");
    }
}
