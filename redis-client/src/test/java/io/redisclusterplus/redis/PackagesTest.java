package io.redisclusterplus.redis;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages("io.redisclusterplus");
        packages.check("time");
        packages.check("text");
        packages.check("server", "time", "wire", "javax.net");
        packages.check("redis", "time", "text", "wire", "redis.clients", "javax.net");
    }
}
