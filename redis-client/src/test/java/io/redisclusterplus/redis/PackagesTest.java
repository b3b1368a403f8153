package io.redisclusterplus.redis;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages("io.redisclusterplus");
        packages.check("redis", "time", "text", "tls", "wire", "redis.clients", "javax.net");
    }
}
