package io.redisclusterplus.sync.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.wire.PodContract;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real script, on files that are laid out as each version of cgroups has them. */
class CgroupReaderTest {
    @ParameterizedTest
    @CsvSource({
        "., memory.max, anon 5000|file 900|anon_thp 7",
        "memory, memory.limit_in_bytes, cache 900|rss 5000|rss_huge 7"
    })
    void readsTheLimitAndWhatCannotBeReclaimed(String controller, String limit, String stat, @TempDir Path shared)
            throws Exception {
        Path root = shared.resolve("cgroup");
        Path cgroup = Files.createDirectories(root.resolve(controller));
        Files.writeString(cgroup.resolve(limit), "8000\n");
        Files.writeString(cgroup.resolve("memory.stat"), stat.replace('|', '\n') + "\n");
        String script = PodContract.MEMORY_SCRIPT
                .replace(PodContract.MEMORY_FOLDER, shared.toString())
                .replace("/sys/fs/cgroup", root.toString());
        Process shell = new ProcessBuilder("sh", "-c", script + "wait").start();
        try {
            CgroupReader reader = new CgroupReader(shared);
            Eventually.holds("an answer", () -> reader.look().equals(Optional.of(new Container.Usage(8000, 5000))));
            Files.writeString(cgroup.resolve(limit), "9000\n");
            Eventually.holds("the new limit", () -> reader.look().equals(Optional.of(new Container.Usage(9000, 5000))));
        } finally {
            shell.children().forEach(ProcessHandle::destroy);
            assertThat(shell.waitFor()).isZero();
        }
    }
}
