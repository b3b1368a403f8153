package io.redisclusterplus.forecast;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final String WIRE = "io.redisclusterplus.wire";

    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages("io.redisclusterplus.forecast");
        packages.check("arima", "org.hipparchus");
        packages.check("history", WIRE, "com.google.gson");
        packages.check("rehash", "arima", "history", WIRE);
    }
}
