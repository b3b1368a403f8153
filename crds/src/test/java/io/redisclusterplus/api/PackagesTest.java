package io.redisclusterplus.api;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    @Test
    void eachPackageUsesOnlyWhatItSays() {
        new Packages("io.redisclusterplus").check("api", "io.fabric8", "com.fasterxml.jackson");
    }
}
