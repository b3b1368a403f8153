package io.redisclusterplus.testkit;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ClassNamesTest {
    @Test
    void noTwoMainClassesOfTheTreeShareAName() throws IOException {
        List<Path> classes = new ArrayList<>();
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            for (Path sources : modules.map(module -> module.resolve("src/main/java"))
                    .filter(Files::isDirectory)
                    .toList()) {
                try (Stream<Path> files = Files.walk(sources)) {
                    files.filter(file -> file.getFileName().toString().matches("\\w+\\.java"))
                            .forEach(classes::add);
                }
            }
        }

        assertThat(classes.stream().collect(groupingBy(Path::getFileName)).values())
                .isNotEmpty()
                .filteredOn(namesakes -> namesakes.size() > 1)
                .isEmpty();
    }
}
