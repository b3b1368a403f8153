package io.redisclusterplus.sync.fill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.testkit.DataSets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpoolTest {
    @Test
    void bytesComeOutInOrderAcrossTheEndOfTheRingAndLeaveNoFile(@TempDir Path folder) throws IOException {
        byte[] stream = DataSets.randomBytes(100_000, 1);
        ByteBuffer out = ByteBuffer.allocate(stream.length);
        try (Spool spool = new Spool(folder, 1000)) {
            for (int at = 0; at < stream.length; at += 625) {
                spool.append(ByteBuffer.wrap(stream, at, 625));
                spool.take(out);
                spool.take(out);
            }
            assertThat(folder).isEmptyDirectory();
        }
        assertThat(out.array()).isEqualTo(stream);
    }

    @Test
    void goingOverTheLimitIsAnErrorThatNamesIt(@TempDir Path folder) throws IOException {
        try (Spool spool = new Spool(folder, 1024)) {
            spool.append(ByteBuffer.allocate(1024));
            assertThatThrownBy(() -> spool.append(ByteBuffer.allocate(1))).hasMessageContaining("more than 1 KiB");
        }
    }
}
