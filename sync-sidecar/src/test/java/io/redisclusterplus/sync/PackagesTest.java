package io.redisclusterplus.sync;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchCondition;
import com.tngtech.archunit.lang.ConditionEvents;
import com.tngtech.archunit.lang.SimpleConditionEvent;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.testkit.Packages;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.constantpool.StringEntry;
import java.net.Socket;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final String REDIS = "io.redisclusterplus.redis";
    private static final String GSON = "com.google.gson";
    private static final String WIRE = "io.redisclusterplus.wire";

    private static final String ROOT = "io.redisclusterplus.sync";
    private static final String FILL = ROOT + ".fill";
    private static final String TASK = ROOT + ".task";
    private static final String[] EVERYWHERE = {
        "io.redisclusterplus.time", "io.redisclusterplus.text", "io.redisclusterplus.tls"
    };
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages(ROOT);

    @Test
    void eachPackageUsesOnlyWhatItSays() {
        Packages packages = new Packages(ROOT, EVERYWHERE);
        packages.check("task");
        packages.check("fence", "task", REDIS, WIRE);
        packages.check("volume", "task", REDIS, GSON);
        packages.check("memory", "task", REDIS, WIRE);
        packages.check("settings", "task", "fence", REDIS, WIRE);
        packages.check("fill", "task", "settings", FILL, REDIS, WIRE);
        packages.check("replica", "task", "settings", "fence", FILL, REDIS, WIRE, GSON);
        packages.check(
                "singlemaster",
                "task",
                "member",
                "settings",
                "replica",
                "volume",
                "fence",
                FILL,
                REDIS,
                WIRE,
                "javax.net");
        packages.check("shard", "task", "settings", "replica", "volume", FILL, REDIS, WIRE, "javax.net");
        packages.check("agent", ROOT, REDIS, WIRE, "io.prometheus", "io.redisclusterplus.server");
    }

    @Test
    void eachPartOfAFillUsesOnlyWhatItSays() {
        Packages packages = new Packages(FILL, EVERYWHERE);
        packages.check("table", "com.github.luben", "javax.crypto");
        packages.check("rdma", "table", WIRE, "com.ibm.disni");
        packages.check("transport", TASK, "table", "rdma", WIRE, "io.redisclusterplus.server");
        packages.check("wave", "table", WIRE);
        packages.check("source", ROOT + ".settings", "table", "rdma", "transport", "wave", REDIS, WIRE);
    }

    @Test
    void noPackageIsInACycle() {
        slices().matching(ROOT + ".(**)").should().beFreeOfCycles().check(CLASSES);
        slices().matching(ROOT + ".(*)..").should().beFreeOfCycles().check(CLASSES);
    }

    /** ArchUnit sees no strings, so the condition reads them from the class file. */
    @Test
    void onlyTheWriterAndTheFenceSendConfigSet() {
        ArchCondition<JavaClass> sendConfigSet = new ArchCondition<>("send CONFIG SET") {
            @Override
            public void check(JavaClass type, ConditionEvents events) {
                Set<String> words = wordsIn(type);
                events.add(new SimpleConditionEvent(
                        type, words.containsAll(Set.of("CONFIG", "SET")), type.getName() + " has the words " + words));
            }
        };
        JavaClasses all = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages(ROOT, REDIS);

        noClasses()
                .that()
                .doNotBelongToAnyOf(SettingsWriter.class)
                .and()
                .resideOutsideOfPackage(ROOT + ".fence")
                .should(sendConfigSet)
                .check(all);
        classes()
                .that()
                .areAssignableTo(SettingsWriter.class)
                .should(sendConfigSet)
                .check(all);
    }

    private static Set<String> wordsIn(JavaClass type) {
        try (InputStream file = type.getSource().orElseThrow().getUri().toURL().openStream()) {
            return StreamSupport.stream(
                            ClassFile.of()
                                    .parse(file.readAllBytes())
                                    .constantPool()
                                    .spliterator(),
                            false)
                    .filter(StringEntry.class::isInstance)
                    .map(entry -> ((StringEntry) entry).stringValue().toUpperCase(Locale.ROOT))
                    .flatMap(text -> text.startsWith("CONFIG SET") ? Stream.of("CONFIG", "SET") : Stream.of(text))
                    .collect(Collectors.toSet());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** So that the simulation can run it. */
    @Test
    void aMembersLogicOwnsNoThreadSocketOrClock() {
        noClasses()
                .that()
                .haveNameMatching(".*[.](fence|volume|settings|replica|shard|singlemaster)[.]"
                        + "(?!BackupLoader|ConfirmingRelay|ImportChecks|Tunnel).*|.*[.](MemberLoop|Bookkeeping)")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Thread.class, Socket.class, Executors.class, Waits.class)
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Deadline.class, "in", Duration.class)
                .orShould()
                .callConstructorWhere(target(owner(equivalentTo(Redis.class))))
                .check(CLASSES);
    }
}
