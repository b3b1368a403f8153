package io.redisclusterplus.sync;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final String REDIS = "io.redisclusterplus.redis";
    private static final String GSON = "com.google.gson";
    private static final String WIRE = "io.redisclusterplus.wire";

    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages =
                new Packages("io.redisclusterplus.sync", "io.redisclusterplus.time", "io.redisclusterplus.text");
        packages.check("task");
        packages.check("table", "com.github.luben", "javax.crypto");
        packages.check("rdma", "table", "com.ibm.disni");
        packages.check("transport", "task", "table", "rdma", WIRE);
        packages.check("wave", "table", WIRE);
        packages.check("source", "table", "rdma", "transport", "wave", REDIS, WIRE);
        packages.check("fill", "task", "table", "rdma", "transport", "wave", REDIS, WIRE);
        packages.check("fence", REDIS, WIRE);
        packages.check("volume", REDIS, GSON);
        packages.check("outside", REDIS, WIRE, "javax.net");
        packages.check("keyspace", REDIS, WIRE);
        packages.check("role", "task", "table", "rdma", "fill", "fence", REDIS, WIRE, GSON);
        packages.check("singlemaster", "role", "fence", "fill", "outside", REDIS, WIRE);
        packages.check("shard", "role", "task", "fill", REDIS, WIRE);
        packages.check(
                "agent",
                "role",
                "singlemaster",
                "shard",
                "keyspace",
                "volume",
                "transport",
                "wave",
                "fence",
                "task",
                "table",
                "rdma",
                "source",
                "fill",
                REDIS,
                WIRE);
        packages.check(
                "http", "source", "transport", REDIS, WIRE, "io.prometheus", "com.sun.net.httpserver", "javax.net");
    }
}
