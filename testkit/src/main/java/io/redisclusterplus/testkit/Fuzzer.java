package io.redisclusterplus.testkit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Runs Jazzer on a class that has a {@code fuzzerTestOneInput}, in a process of its own. The run is seeded and short.
 * {@code -Dfuzz.runs} and {@code -Dfuzz.seed} make it longer and different.
 */
public final class Fuzzer {
    private Fuzzer() {}

    /**
     * Fails with Jazzer's report, which has the input.
     *
     * @param classes those whose coverage guides it, such as {@code a.b.**}
     * @param examples well-formed inputs to start from
     */
    public static void run(Class<?> target, String classes, List<byte[]> examples, Path folder) throws IOException {
        run(target, classes, examples, folder, 30_000);
    }

    /** The same for a target that is slow, and gets fewer runs by default. */
    public static void run(Class<?> target, String classes, List<byte[]> examples, Path folder, int usualRuns)
            throws IOException {
        Path corpus = Files.createDirectory(folder.resolve("corpus"));
        for (int i = 0; i < examples.size(); i++) {
            Files.write(corpus.resolve("example" + i), examples.get(i));
        }
        int runs = Integer.getInteger("fuzz.runs", usualRuns);
        String output = Commands.run(
                new ProcessBuilder(
                                Path.of(System.getProperty("java.home"), "bin", "java")
                                        .toString(),
                                "-XX:+UseSerialGC",
                                "-XX:TieredStopAtLevel=1",
                                "-XX:+EnableDynamicAgentLoading",
                                "-Xmx256m",
                                "--enable-native-access=ALL-UNNAMED",
                                "-cp",
                                System.getProperty("java.class.path"),
                                "com.code_intelligence.jazzer.Jazzer",
                                "--target_class=" + target.getName(),
                                "--instrumentation_includes=" + classes,
                                "--custom_hook_includes=" + classes,
                                "-runs=" + runs,
                                "-seed=" + Integer.getInteger("fuzz.seed", 1),
                                "-max_len=512",
                                corpus.toString())
                        .directory(folder.toFile()),
                "");
        if (!output.contains("Done " + runs + " runs") || !output.contains("Instrumented ")) {
            throw new IllegalStateException("Jazzer did not do its runs:\n" + output);
        }
    }
}
