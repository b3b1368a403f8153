package io.redisclusterplus.simulation;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jacoco.agent.rt.RT;
import org.jacoco.core.analysis.Analyzer;
import org.jacoco.core.analysis.CoverageBuilder;
import org.jacoco.core.analysis.ICounter;
import org.jacoco.core.analysis.ISourceFileCoverage;
import org.jacoco.core.tools.ExecFileLoader;

/** Which branches schedules have taken. The pom starts JaCoCo's agent, and names the packages that it counts in. */
final class BranchCoverage {
    private final ExecFileLoader taken = new ExecFileLoader();

    /** Of one package. {@code gaps} names each line with a branch that was not taken, or that never ran. */
    record Report(String name, int covered, int total, List<String> gaps) {
        double percent() {
            return 100.0 * covered / total;
        }

        @Override
        public String toString() {
            return "%s: %d of %d branches, %.1f%%".formatted(name, covered, total, percent());
        }
    }

    /** Only what runs in here counts, so that a rule which is broken on purpose covers nothing. */
    void count(Runnable schedules) throws IOException {
        RT.getAgent().reset();
        schedules.run();
        taken.load(new ByteArrayInputStream(RT.getAgent().getExecutionData(false)));
    }

    Report ofPackageWith(Class<?> member) throws IOException, URISyntaxException {
        CoverageBuilder found = new CoverageBuilder();
        Analyzer analyzer = new Analyzer(taken.getExecutionDataStore(), found);
        Path module = Path.of(
                member.getProtectionDomain().getCodeSource().getLocation().toURI());
        String folder = member.getPackageName().replace('.', '/');
        try (FileSystem jar = Files.isDirectory(module) ? null : FileSystems.newFileSystem(module);
                Stream<Path> files = Files.walk(jar == null ? module.resolve(folder) : jar.getPath(folder))) {
            for (Path file :
                    files.filter(it -> it.toString().endsWith(".class")).toList()) {
                analyzer.analyzeClass(Files.readAllBytes(file), file.toString());
            }
        }
        ICounter branches = found.getBundle(folder).getBranchCounter();
        return new Report(
                member.getPackageName(),
                branches.getCoveredCount(),
                branches.getTotalCount(),
                found.getSourceFiles().stream()
                        .sorted(Comparator.comparing(ISourceFileCoverage::getName))
                        .flatMap(BranchCoverage::gapsIn)
                        .toList());
    }

    private static Stream<String> gapsIn(ISourceFileCoverage file) {
        return IntStream.rangeClosed(file.getFirstLine(), file.getLastLine())
                .boxed()
                .flatMap(number -> {
                    ICounter branches = file.getLine(number).getBranchCounter();
                    String place = file.getPackageName() + "/" + file.getName() + ":" + number;
                    if (branches.getMissedCount() > 0) {
                        return Stream.of("%s: %d of %d branches missed"
                                .formatted(place, branches.getMissedCount(), branches.getTotalCount()));
                    }
                    return file.getLine(number).getStatus() == ICounter.NOT_COVERED
                            ? Stream.of(place + ": never ran")
                            : Stream.empty();
                });
    }
}
