package io.redisclusterplus.sync.fill.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Fuzzer;
import java.io.IOException;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever another process has in its table, reading it ends in data or in an {@link IOException}. */
class TableFuzzTest {
    private static final SnapshotId SNAPSHOT = new SnapshotId(42, "a".repeat(40), 1234);

    @TempDir
    Path folder;

    @Test
    void headersAndBlocks() throws IOException {
        List<byte[]> examples = new ArrayList<>();
        for (boolean compress : List.of(false, true)) {
            try (MappingTable table = new MappingTable(SNAPSHOT, MappingTable.MIN_BYTES)) {
                MappingTableTest.write(table, "abc".repeat(60).getBytes(UTF_8), compress, null);
                byte[] blocks = new byte[(int) table.published()];
                table.slice(0, blocks.length).get(blocks);
                examples.add(blocks);
                examples.add(table.memory().asSlice(0, TableHeader.BYTES).toArray(ValueLayout.JAVA_BYTE));
            }
        }
        Fuzzer.run(Target.class, "io.redisclusterplus.sync.fill.table.**", examples, folder, 10_000);
    }

    /** A peer can compute checksums too, so each input is also tried with the right ones. */
    public static final class Target {
        public static void fuzzerTestOneInput(byte[] input) throws IOException {
            for (boolean sealed : List.of(false, true)) {
                header(input, sealed);
            }
            blocks(input, input.length % 8 != 0);
        }

        private static void header(byte[] input, boolean sealed) {
            ByteBuffer header =
                    ByteBuffer.wrap(Arrays.copyOf(input, TableHeader.BYTES)).order(ByteOrder.LITTLE_ENDIAN);
            if (sealed) {
                header.putInt(80, Block.checksum(header.slice(0, 80)));
            }
            try {
                assertThat(TableHeader.read(header).areas()).isBetween(1, TableHeader.MAX_AREAS);
            } catch (CorruptTableException refused) {
                assertThat(refused).hasMessageContaining("table");
            }
        }

        private static void blocks(byte[] input, boolean sealed) throws IOException {
            try (MappingTable table = new MappingTable(SNAPSHOT, MappingTable.MIN_BYTES)) {
                table.reserve(input.length, Duration.ZERO);
                table.slice(0, input.length).put(input);
                try {
                    for (long at = 0; sealed && at + Block.HEADER_BYTES <= input.length; ) {
                        Block block = Block.at(table, at);
                        block.seal(table, at);
                        at += block.length();
                    }
                    BlockVerifier.publishUpTo(table, input.length);
                    assertThat(table.published()).isBetween(0L, (long) input.length);
                    if (table.complete()) {
                        try (BlockReader reader = new BlockReader(table)) {
                            MappingTableTest.readAll(reader);
                        }
                    }
                } catch (CorruptTableException refused) {
                    assertThat(refused).hasMessageContaining("block");
                }
            }
        }
    }
}
