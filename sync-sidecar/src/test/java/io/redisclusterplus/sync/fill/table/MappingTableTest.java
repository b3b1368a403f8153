package io.redisclusterplus.sync.fill.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.sync.task.TaskScope;
import io.redisclusterplus.testkit.DataSets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MappingTableTest {
    private static final SnapshotId SNAPSHOT = new SnapshotId(42, "a".repeat(40), 1234);
    private static final long ONE_AREA = MappingTable.MIN_BYTES;

    private static void write(MappingTable table, byte[] stream, boolean compress) throws IOException {
        write(table, stream, compress, null);
    }

    static void write(MappingTable table, byte[] stream, boolean compress, TableKey key) throws IOException {
        ByteBuffer rest = ByteBuffer.wrap(stream);
        try (BlockWriter writer = new BlockWriter(table, key)) {
            BlockWriter.Input input = into -> {
                int count = Math.min(into.remaining(), rest.remaining());
                into.put(stream, rest.position(), count);
                return rest.position(rest.position() + count).hasRemaining();
            };
            boolean more = true;
            while (more) {
                more = writer.write(input, compress);
            }
        }
    }

    static byte[] readAll(BlockReader reader) throws IOException {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        for (ByteBuffer piece = reader.next(); piece != null; piece = reader.next()) {
            byte[] bytes = new byte[piece.remaining()];
            piece.get(bytes);
            stream.writeBytes(bytes);
        }
        return stream.toByteArray();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void anyStreamSlidesThroughOneAreaUnchanged(int seed) throws IOException {
        Random random = new Random(seed);
        byte[] stream = DataSets.randomBytes(random.nextInt(20 << 20), seed);
        for (int i = 0; i < 30; i++) {
            int from = random.nextInt(stream.length);
            Arrays.fill(stream, from, Math.min(stream.length, from + random.nextInt(300_000)), (byte) i);
        }
        try (MappingTable table = new MappingTable(SNAPSHOT, ONE_AREA);
                BlockReader reader = new BlockReader(table);
                TaskScope tasks = new TaskScope()) {
            tasks.start("write", () -> write(table, stream, seed % 2 == 0));
            assertThat(Arrays.mismatch(readAll(reader), stream)).isEqualTo(-1);
        }
    }

    @Test
    void formatVersionOneStaysAsItIs() throws IOException {
        try (MappingTable table = new MappingTable(SNAPSHOT, 9 << 20)) {
            write(table, "hello".getBytes(UTF_8), false);
            ByteBuffer bytes = table.memory().asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
            assertThat(hex(bytes, 0, 32))
                    .isEqualTo("5243505441424c45" + "01000000" + "00004000" + "2a00000000000000" + "0200000000000000");
            assertThat(hex(bytes, 32, 48)).isEqualTo("61".repeat(40) + "d204000000000000");
            assertThat(hex(bytes, 88, 16)).isEqualTo("4500000000000000" + "baffffffffffffff");
            assertThat(bytes.getLong(128)).isEqualTo(table.memory().address() + 8192);
            assertThat(bytes.getLong(136)).isEqualTo(table.memory().address() + 8192 + (4 << 20));
            assertThat(hex(bytes, 8192 + 4, 33))
                    .isEqualTo(
                            "00000000" + "05000000" + "05000000" + "00".repeat(8) + "2a00000000000000" + "68656c6c6f");
            assertThat(hex(bytes, 8192 + 37 + 4, 4)).isEqualTo("03000000");
        }
    }

    private static String hex(ByteBuffer bytes, int at, int length) {
        byte[] part = new byte[length];
        bytes.get(at, part);
        return HexFormat.of().formatHex(part);
    }

    @Test
    void noFlippedBitOfABlockIsPublished() throws IOException {
        try (MappingTable source = new MappingTable(SNAPSHOT, ONE_AREA);
                MappingTable relay = new MappingTable(SNAPSHOT, ONE_AREA)) {
            write(source, DataSets.randomBytes(100, 1), false);
            for (int bit = 0; bit < 132 * 8; bit++) {
                ByteBuffer copy = relay.slice(0, 164).put(source.slice(0, 164));
                copy.put(bit / 8, (byte) (copy.get(bit / 8) ^ 1 << bit % 8));
                assertThatThrownBy(() -> BlockVerifier.publishUpTo(relay, 1 << 20))
                        .hasMessageContaining("bad checksum");
                assertThat(relay.published()).isZero();
            }
        }
    }

    @Test
    void blocksOfAnotherTableAreNotPublished() throws IOException {
        try (MappingTable source = new MappingTable(SNAPSHOT, ONE_AREA);
                MappingTable relay = new MappingTable(new SnapshotId(43, "a".repeat(40), 1234), ONE_AREA)) {
            write(source, new byte[10], false);
            relay.slice(0, 74).put(source.slice(0, 74));
            assertThatThrownBy(() -> BlockVerifier.publishUpTo(relay, 74)).isInstanceOf(CorruptTableException.class);
        }
    }

    @Test
    void aHalfWrittenPublishedMarkIsNotBelieved() {
        ByteBuffer words = ByteBuffer.allocate(16).order(ByteOrder.LITTLE_ENDIAN);
        assertThat(TableHeader.readPublished(words.putLong(0, 500).putLong(8, ~400L)))
                .isEmpty();
        assertThat(TableHeader.readPublished(words.putLong(8, ~500L))).hasValue(500);
    }

    @Test
    void theWriterNeverOverwritesWhatIsHeld() throws IOException {
        try (MappingTable table = new MappingTable(SNAPSHOT, ONE_AREA);
                MappingTable.Hold hold = table.hold(100)) {
            assertThat(table.reserve(table.capacity() + 100, Duration.ZERO)).isTrue();
            assertThat(table.reserve(table.capacity() + 101, Duration.ZERO)).isFalse();
            hold.advance(101);
            assertThat(table.reserve(table.capacity() + 101, Duration.ZERO)).isTrue();
            assertThatThrownBy(() -> table.hold(100)).hasMessageContaining("slid past");
        }
    }

    @Test
    void memoryIsFreedOnceAndOnlyAfterTheLastHold() throws IOException {
        AtomicInteger freed = new AtomicInteger();
        MappingTable table = new MappingTable(SNAPSHOT, ONE_AREA);
        table.beforeFree(freed::incrementAndGet);
        MappingTable.Hold hold = table.keepMapped();
        table.close();
        assertThat(freed).hasValue(0);
        hold.close();
        hold.close();
        table.close();
        assertThat(freed).hasValue(1);
    }

    @ParameterizedTest
    @ValueSource(longs = {8 << 20, 10_000_000, 256 << 20, 2L << 30})
    void aTableNeverTakesMoreThanItMay(long limit) throws IOException {
        try (MappingTable table = new MappingTable(SNAPSHOT, limit)) {
            assertThat(table.memory().byteSize()).isBetween(limit - (4 << 20), Math.min(limit, Integer.MAX_VALUE));
        }
    }
}
