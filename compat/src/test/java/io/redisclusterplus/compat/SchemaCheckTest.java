package io.redisclusterplus.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemaCheckTest {
    private static List<String> breaks(String old, String now) throws IOException {
        YAMLMapper yaml = new YAMLMapper();
        return SchemaDiff.breaks("spec", yaml.readTree(old), yaml.readTree(now)).toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
        {properties: {a: {}}};                {properties: {b: {}}};            spec.a is gone
        {items: {type: string}};              {items: {type: integer}};         spec[*]: type was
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
                        "{description: a, maximum: 1, minimum: 1, enum: [A], required: [a],"
                                + " pattern: a, properties: {a: {}}}",
                        """
            {description: b, maximum: 2, minimum: 0, enum: [A, B], properties: {a: {}, b: {required: [c]}},
             x-kubernetes-validations: [{rule: '!has(self.b) || has(self.a)'}]}"""))
                .isEmpty();
    }

    @Test
    void aLostCrdOrChartValueIsNamed(@TempDir Path other) throws IOException {
        Path here = Path.of("..");

        assertThat(SchemaCheck.breaks(here, here)).isEmpty();
        assertThat(SchemaCheck.breaks(here, other))
                .contains(
                        "RedisClusterPlus is gone",
                        "RedisClusterPlus has other subresources",
                        "RedisClusterPlusBackup has changed its names",
                        "values is gone",
                        "values has no default any more");
    }
}
