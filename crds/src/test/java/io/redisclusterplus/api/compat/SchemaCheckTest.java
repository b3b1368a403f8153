package io.redisclusterplus.api.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.redisclusterplus.testkit.Commands;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemaCheckTest {
    private static final Path HERE = Path.of("..");
    private static final int NO_SUCH_COMMIT = 3;

    /** How each of the breaks begins that this release makes on purpose. CHANGELOG.md has the upgrade steps. */
    private static final List<String> DELIBERATE = List.of(
            // A stored resource has the earlier default written in it, and keeps that.
            "RedisClusterPlus.spec.rehashGuard.mode: default",
            "RedisClusterPlus.spec.storage.mode: default",
            // These take the place of stricter rules.
            "RedisClusterPlus has a new rule: !oldSelf.?status.?volumesBound",
            "RedisClusterPlus.spec has a new rule: !has(self.hibernate)",
            // It also takes the empty text.
            "rcp-cluster.persistence.size: pattern");

    @Test
    void theCrdsAndChartsTakeAllThatThoseOfTheLastReleaseTook() throws IOException {
        Commands.Result release = Commands.attempt(new ProcessBuilder("../tools/last-release", "sources"), "");
        if (release.status() == NO_SUCH_COMMIT) {
            System.err.println(release.output());
            abort(release.output());
        }

        assertThat(SchemaCheck.breaks(Path.of(release.orFail()), HERE, Path.of("target/crd")))
                .filteredOn(found -> DELIBERATE.stream().noneMatch(found::startsWith))
                .isEmpty();
    }

    private static List<String> breaks(String old, String now) throws IOException {
        YAMLMapper yaml = new YAMLMapper();
        return SchemaDiff.breaks("spec", yaml.readTree(old), yaml.readTree(now)).toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        {properties: {a: {}}};                {properties: {b: {}}};            spec.a is gone
        {items: {type: string}};              {items: {type: integer}};         spec[*]: type was
        {type: [string, integer]};            {type: [string]};                 type was
        {maximum: 64};                        {maximum: 63};                    maximum was 64
        {minimum: 0};                         {minimum: 1};                     minimum was 0
        {};                                   {maxLength: 9};                   maxLength was absent
        {enum: [A, B]};                       {enum: [A]};                      enum
        {};                                   {enum: [A]};                      enum
        {};                                   {required: [a]};                  required
        {default: 2};                         {default: 3};                     default was 2
        {};                                   {pattern: a};                     pattern
        {};                                   {x-kubernetes-validations: [{rule: self.a}]}; new rule: self.a
        """)
    void whatRefusesDropsOrDefaultsDifferentlyIsNamed(String old, String now, String named) throws IOException {
        assertThat(breaks(old, now)).singleElement().asString().contains(named);
    }

    @Test
    void whatOnlyTakesMoreIsNoBreak() throws IOException {
        assertThat(breaks(
                        "{description: a, type: object, maximum: 1, minimum: 1, enum: [A], required: [a],"
                                + " pattern: a, properties: {a: {}}}",
                        """
            {description: b, type: [object, 'null'],
             maximum: 2, minimum: 0, enum: [A, B], properties: {a: {}, b: {required: [c]}},
             x-kubernetes-validations: [{rule: '!has(self.b) || has(self.a)'}]}"""))
                .isEmpty();
    }

    @Test
    void aLostCrdOrChartValueIsNamed(@TempDir Path other) throws IOException {
        assertThat(SchemaCheck.breaks(HERE, HERE, HERE.resolve("crds"))).isEmpty();
        assertThat(SchemaCheck.breaks(HERE, other, other))
                .contains(
                        "RedisClusterPlus is gone",
                        "RedisClusterPlus has other subresources",
                        "RedisClusterPlusBackup has changed its names",
                        "rcp-operator is gone",
                        "rcp-cluster is gone",
                        "rcp-cluster has no default any more");
    }
}
