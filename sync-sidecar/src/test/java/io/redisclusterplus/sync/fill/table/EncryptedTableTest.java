package io.redisclusterplus.sync.fill.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.testkit.DataSets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncryptedTableTest {
    private static final SnapshotId SNAPSHOT = new SnapshotId(42, "a".repeat(40), 1234);
    private static final TableKey KEY = TableKey.generate();

    private static byte[] read(MappingTable table, TableKey key) throws IOException {
        try (BlockReader reader = new BlockReader(table, key)) {
            return MappingTableTest.readAll(reader);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theTableHoldsNoPlainTextAndARelayNeedsNoKey(boolean compress) throws IOException {
        byte[] stream = DataSets.randomBytes(6 << 20, 1);
        Arrays.fill(stream, 1 << 20, 2 << 20, (byte) 'x');
        try (MappingTable source = new MappingTable(SNAPSHOT, 9 << 20);
                MappingTable relay = new MappingTable(SNAPSHOT, 9 << 20)) {
            MappingTableTest.write(source, stream, compress, KEY);
            relay.slice(0, 8 << 20).put(source.slice(0, 8 << 20));
            BlockVerifier.publishUpTo(relay, source.published());

            assertThat(ISO_8859_1
                            .decode(relay.slice(0, 8 << 20))
                            .toString()
                            .indexOf(new String(stream, 0, 8, ISO_8859_1)))
                    .isEqualTo(-1);
            assertThat(Arrays.mismatch(read(relay, KEY), stream)).isEqualTo(-1);
            assertThatThrownBy(() -> read(relay, TableKey.generate())).isInstanceOf(CorruptTableException.class);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"RAW", "PADDING", "END"})
    void aBlockThatIsChangedSkippedOrMadeTheLastFailsEvenWithTheRightChecksum(Block.Kind forged) throws IOException {
        try (MappingTable table = new MappingTable(SNAPSHOT, MappingTable.MIN_BYTES)) {
            MappingTableTest.write(table, new byte[300_000], false, KEY);
            Block first = Block.at(table, 0);
            if (forged == Block.Kind.RAW) {
                ByteBuffer payload = table.slice(Block.HEADER_BYTES, 1);
                payload.put(0, (byte) ~payload.get(0));
            }
            new Block(forged, first.storedBytes(), first.rawBytes()).seal(table, 0);
            assertThatThrownBy(() -> read(table, KEY)).hasMessageContaining("not what its source encrypted");
        }
    }
}
