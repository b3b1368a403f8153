package io.redisclusterplus.sync;

import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final String WIRE = "io.redisclusterplus.wire";

    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages("io.redisclusterplus.sync");
        packages.check("task");
        packages.check("table", "task", "com.github.luben", "javax.crypto");
        packages.check("redis", "task", WIRE, "redis.clients", "javax.net");
        packages.check("rdma", "task", "table", "com.ibm.disni");
        packages.check("transport", "task", "table", "rdma", WIRE);
        packages.check("wave", "table", WIRE);
        packages.check("source", "task", "table", "rdma", "redis", "transport", "wave", WIRE);
        packages.check("fill", "task", "table", "rdma", "redis", "transport", "wave", WIRE);
        packages.check("fence", "task", "redis", WIRE);
        packages.check("volume", "task", "redis", "com.google.gson");
        packages.check("outside", "task", "redis", WIRE, "javax.net");
        packages.check("shard", "task", "redis", WIRE);
        packages.check("keyspace", "task", "redis", WIRE);
        packages.check(
                "member",
                "keyspace",
                "shard",
                "volume",
                "outside",
                "transport",
                "wave",
                "fence",
                "task",
                "table",
                "rdma",
                "redis",
                "source",
                "fill",
                WIRE,
                "com.google.gson");
        packages.check(
                "http", "redis", "source", "transport", WIRE, "io.prometheus", "com.sun.net.httpserver", "javax.net");
    }
}
