package io.redisclusterplus.server;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages("io.redisclusterplus");
        packages.check("time");
        packages.check("text", "org.apache.commons.io");
        packages.check("tls", "javax.net");
        packages.check("server", "time", "tls", "javax.net");
    }
}
