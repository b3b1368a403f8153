package io.redisclusterplus.testkit;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;

/** Holds each package to the dependencies that its {@code package-info.java} states, with no cycle. */
public final class Packages {
    private final String root;
    private final List<String> everywhere;
    private final JavaClasses classes;

    /** {@code everywhere} are the libraries that every package may use. */
    public Packages(String root, String... everywhere) {
        this.everywhere = List.of(everywhere);
        this.root = root;
        classes = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages(root);
        slices().matching("io.redisclusterplus.(**)").should().beFreeOfCycles().check(classes);
    }

    /** A name without a dot is a package beside {@code name}; any other is a library's root package. */
    public void check(String name, String... mayUse) {
        String[] allowed = Stream.of(List.of(name, "java.", "org.jspecify", "org.slf4j"), everywhere, List.of(mayUse))
                .flatMap(List::stream)
                .map(other -> other.contains(".") ? other.replaceAll("\\.$", "") + ".." : root + "." + other)
                .toArray(String[]::new);
        classes()
                .that()
                .resideInAPackage(root + "." + name)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(allowed)
                .check(classes);
    }
}
