package io.redisclusterplus.sync.memory;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.PodScripts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real script, on files that are laid out as each version of cgroups has them. */
class CgroupReaderTest {
    @TempDir
    private Path shared;

    private CgroupReader reader;

    @BeforeEach
    void connect() {
        reader = new CgroupReader(shared);
    }

    private void start(String controller, String limit, String stat) throws IOException {
        Path root = shared.resolve("cgroup");
        Path cgroup = Files.createDirectories(root.resolve(controller));
        Files.writeString(cgroup.resolve(limit), "8000\n");
        Files.writeString(cgroup.resolve("memory.stat"), stat.replace('|', '\n') + "\n");
        Commands.run(
                "sh",
                "-c",
                PodScripts.MEMORY_WATCH
                        .replace(PodContract.MEMORY_FOLDER, shared.toString())
                        .replace("/sys/fs/cgroup", root.toString()));
        awaitLimit(8000);
    }

    private void awaitLimit(long limit) {
        Eventually.holds("an answer", () -> reader.look().equals(Optional.of(new Container.Usage(limit, 5000))));
    }

    /** The script's, since only they have this test's folder in their command line. The keeper comes first. */
    private List<ProcessHandle> processes() {
        List<ProcessHandle> shells = ProcessHandle.allProcesses()
                .filter(process -> process.info().commandLine().orElse("").contains("cd " + shared + " "))
                .toList();
        return shells.stream()
                .sorted(Comparator.comparing(
                        shell -> shell.parent().filter(shells::contains).isPresent()))
                .toList();
    }

    @AfterEach
    void endTheScript() {
        Eventually.holds("the script to end", () -> {
            processes().forEach(ProcessHandle::destroyForcibly);
            return processes().isEmpty();
        });
    }

    @ParameterizedTest
    @CsvSource({
        "., memory.max, anon 5000|file 900|anon_thp 7",
        "memory, memory.limit_in_bytes, cache 900|rss 5000|rss_huge 7"
    })
    void readsTheLimitAndWhatCannotBeReclaimed(String controller, String limit, String stat) throws IOException {
        start(controller, limit, stat);
        Files.writeString(shared.resolve("cgroup").resolve(controller).resolve(limit), "9000\n");
        awaitLimit(9000);
    }

    @Test
    void aWatchThatHasNoFiguresIsNotSilent() throws IOException {
        start(".", "memory.max", "anon 5000");
        Files.writeString(shared.resolve("cgroup/memory.max"), "max\n");
        Eventually.holds(
                "no limit",
                () -> reader.look().isEmpty()
                        && Files.readString(shared.resolve("answer")).contains("max")
                        && !reader.silent());
    }

    @Test
    void whicheverOfItsProcessesDiesIsReplaced() throws IOException {
        start(".", "memory.max", "anon 5000");
        for (int victim : List.of(1, 0, 1)) {
            ProcessHandle dead = processes().get(victim);
            dead.destroyForcibly();
            Eventually.holds("a keeper and a watch", () -> {
                List<ProcessHandle> now = processes();
                return reader.look().isPresent() && now.size() == 2 && !now.contains(dead);
            });
        }
    }

    @Test
    void statusSaysSoForAsLongAsTheWatchIsGone() throws IOException {
        start(".", "memory.max", "anon 5000");
        try (ForkGuard guard = new ForkGuard(reader, 0)) {
            endTheScript();
            Eventually.holds("the complaint", () -> {
                guard.observe(Info.parse("used_memory_rss:5000\nrdb_bgsave_in_progress:1"));
                return guard.watchProblem().isPresent();
            });
            start(".", "memory.max", "anon 5000");
            Eventually.holds("its end", () -> guard.watchProblem().isEmpty());
        }
    }
}
