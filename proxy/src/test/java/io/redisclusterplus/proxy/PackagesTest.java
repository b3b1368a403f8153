package io.redisclusterplus.proxy;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.redisclusterplus.testkit.Packages;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final String ROOT = "io.redisclusterplus.proxy";
    private static final String COMMANDS = ROOT + ".commands";
    private static final String WIRE = "io.redisclusterplus.wire";
    private static final String NETTY = "io.netty";
    private static final String TLS = "javax.net";
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages(ROOT);

    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages(ROOT);
        packages.check("resp", "io.netty.buffer");
        packages.check("spec", "resp", "io.netty.buffer");
        packages.check("metrics", "resp", "spec", "io.prometheus");
        packages.check("topology", "resp", "spec", "io.redisclusterplus.redis", WIRE, TLS, "io.netty.buffer");
        packages.check("backend", "resp", "spec", "topology", "io.redisclusterplus.redis", WIRE, TLS, NETTY);
        packages.check("cache", "resp", "spec", "topology", "backend", "metrics", "io.redisclusterplus.redis", NETTY);
        Packages perClient = new Packages(ROOT, "resp", "cache", "spec", "topology", "backend", "metrics", WIRE);
        perClient.check("routing");
        perClient.check("caller", "routing");
        perClient.check("session", COMMANDS, "caller", "routing");
        perClient.check(
                "connection", "session", COMMANDS, "caller", "routing", "io.redisclusterplus.server", TLS, NETTY);
        perClient.check("hotrestart", "connection", "session", COMMANDS, "caller", "routing", NETTY, "com.google.gson");
        packages.check(
                "server",
                "hotrestart",
                "connection",
                "session",
                COMMANDS,
                "routing",
                "topology",
                "cache",
                "metrics",
                WIRE,
                TLS,
                NETTY,
                "com.google.gson",
                "io.redisclusterplus.server");
        packages.check(
                "cli",
                "topology",
                "connection",
                "routing",
                "server",
                WIRE,
                TLS,
                "picocli.",
                "io.redisclusterplus.tls",
                "io.redisclusterplus.text");
    }

    @Test
    void aFeatureKnowsItsCallerAndTheFeaturesThatItNamesButNotTheSession() {
        Stream<String> below =
                Stream.of("caller", "routing", "cache", "backend", "topology", "metrics", "spec", "resp");
        Packages features = new Packages(
                COMMANDS,
                Stream.concat(below.map(name -> ROOT + "." + name), Stream.of(WIRE, "io.netty.buffer"))
                        .toArray(String[]::new));
        Stream.of("pubsub", "tracking", "scripts", "fanout", "waits").forEach(features::check);
        features.check("clients", "tracking");
        features.check("transactions", "scripts", "fanout");
        features.check("sentinel", "clients", "pubsub");
    }

    @Test
    void theFilesOfSessionsAndTheirFeaturesHaveNoCycle() {
        slices().assignedFrom(new SliceAssignment() {
                    @Override
                    public SliceIdentifier getIdentifierOf(JavaClass type) {
                        // A generated builder and its record know each other.
                        boolean counts = type.getPackageName().matches(ROOT + "\\.(caller|commands|session).*")
                                && !type.getName().contains("Builder");
                        return counts
                                ? SliceIdentifier.of(type.getName().replaceFirst("\\$.*", ""))
                                : SliceIdentifier.ignore();
                    }

                    @Override
                    public String getDescription() {
                        return "files";
                    }
                })
                .should()
                .beFreeOfCycles()
                .check(CLASSES);
    }
}
