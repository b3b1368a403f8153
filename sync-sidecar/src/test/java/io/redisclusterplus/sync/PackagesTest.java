package io.redisclusterplus.sync;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.testkit.Packages;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.Executors;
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
        packages.check("rdma", "table", WIRE, "com.ibm.disni");
        packages.check("transport", "task", "table", "rdma", WIRE, "io.redisclusterplus.server");
        packages.check("wave", "table", WIRE);
        packages.check("source", "table", "rdma", "transport", "wave", REDIS, WIRE);
        packages.check("fill", "task", "table", "rdma", "transport", "wave", REDIS, WIRE);
        packages.check("fence", "task", REDIS, WIRE);
        packages.check("volume", "task", REDIS, GSON);
        packages.check("memory", "task", REDIS, WIRE);
        packages.check("migrate", "shard", WIRE, "javax.net");
        packages.check("outside", REDIS, WIRE, "javax.net");
        packages.check("keyspace", "task", REDIS, WIRE);
        packages.check("role", "task", "table", "rdma", "wave", "fill", "fence", REDIS, WIRE, GSON);
        packages.check("singlemaster", "role", "task", "volume", "fence", "fill", "outside", REDIS, WIRE);
        packages.check("shard", "role", "volume", "task", "wave", "fill", REDIS, WIRE);
        packages.check(
                "agent",
                "role",
                "memory",
                "migrate",
                "singlemaster",
                "shard",
                "keyspace",
                "volume",
                "outside",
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
        packages.check("http", "source", "transport", REDIS, WIRE, "io.prometheus", "io.redisclusterplus.server");
    }

    /** So that the simulation can run it. */
    @Test
    void aMembersLogicOwnsNoThreadSocketOrClock() {
        noClasses()
                .that()
                .haveNameMatching(".*[.](fence[.].*|volume[.].*|role[.].*|shard[.].*"
                        + "|singlemaster[.](?!BackupLoader).*|MemberLoop|Importer.*|Bookkeeping)")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Thread.class, Socket.class, Executors.class, Waits.class)
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Deadline.class, "in", Duration.class)
                .orShould()
                .callConstructorWhere(target(owner(equivalentTo(Redis.class))))
                .check(new ClassFileImporter()
                        .withImportOption(new ImportOption.DoNotIncludeTests())
                        .importPackages("io.redisclusterplus.sync"));
    }
}
