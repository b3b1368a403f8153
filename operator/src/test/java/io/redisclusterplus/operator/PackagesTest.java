package io.redisclusterplus.operator;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.redisclusterplus.testkit.Packages;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final String API = "io.redisclusterplus.api";
    private static final String WIRE = "io.redisclusterplus.wire";
    private static final String MODEL = "io.fabric8.kubernetes.api";

    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages("io.redisclusterplus.operator", "io.redisclusterplus.tls");
        packages.check("decision", API, WIRE);
        packages.check(
                "objects", API, WIRE, MODEL, "io.fabric8.kubernetes.client.utils", "com.fasterxml.jackson.databind");
        packages.check("policy", "objects", "decision", API, MODEL);
        packages.check(
                "backup",
                "kube",
                "status",
                "policy",
                "javax.crypto",
                "objects",
                "decision",
                API,
                WIRE,
                "io.fabric8",
                "io.javaoperatorsdk",
                "io.micrometer",
                "com.cronutils",
                "com.fasterxml",
                "jakarta.inject");
        packages.check("guard", "status", API, WIRE, "io.redisclusterplus.forecast");
        packages.check(
                "console",
                "decision",
                "objects",
                API,
                WIRE,
                "io.redisclusterplus.forecast",
                "io.fabric8",
                "com.fasterxml.jackson",
                "io.vertx");
        packages.check("observe", "decision", "objects", API, WIRE, MODEL);
        packages.check("status", "decision", "objects", API, WIRE, MODEL);
    }

    @Test
    void thoseThatTalkToKubernetesUseEachOtherInOneDirection() {
        Packages loops = new Packages(
                "io.redisclusterplus.operator",
                "decision",
                "policy",
                "objects",
                "status",
                API,
                WIRE,
                "io.fabric8",
                "io.javaoperatorsdk",
                "io.micrometer",
                "io.quarkus",
                "io.smallrye",
                "io.redisclusterplus.tls",
                "jakarta.");
        loops.check("kube");
        loops.check("failover", "kube", "observe", "guard");
        loops.check("rehash", "kube", "failover", "observe", "guard", "io.redisclusterplus.forecast");

        loops.check("reconciler", "kube", "failover", "rehash", "guard", "observe", "backup");
        loops.check(
                "wiring",
                "kube",
                "rehash",
                "guard",
                "backup",
                "console",
                "io.redisclusterplus.forecast",
                "io.vertx",
                "com.fasterxml.jackson");
    }

    @Test
    void noPackageIsInACycle() {
        String root = "io.redisclusterplus.operator";
        slices().matching(root + ".(**)")
                .should()
                .beFreeOfCycles()
                .check(new ClassFileImporter()
                        .withImportOption(new ImportOption.DoNotIncludeTests())
                        .importPackages(root));
    }
}
