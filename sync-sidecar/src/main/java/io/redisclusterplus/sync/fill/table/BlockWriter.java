package io.redisclusterplus.sync.fill.table;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into blocks and publishes them in a table. */
public final class BlockWriter implements AutoCloseable {
    /** With less than this left in a data area, the rest of it is padding. */
    private static final int MIN_ROOM = 4096;

    /** Level 1 is the fastest that still codes literals, which is all that shrinks base64. */
    private static final int ZSTD_LEVEL = 1;

    /** After a block that did not shrink, this many are stored without trying. */
    private static final int BLOCKS_TO_SKIP = 16;

    private static final Duration PATIENCE = Duration.ofMinutes(10);

    private final MappingTable table;
    private final MappingTable.Hold mapped;
    private final Arena arena = Arena.ofConfined();
    private final ZstdCompressCtx zstd = new ZstdCompressCtx().setLevel(ZSTD_LEVEL);
    private final ByteBuffer plain = arena.allocate(Block.MAX_RAW_BYTES).asByteBuffer();
    private final ByteBuffer packed =
            arena.allocate(Zstd.compressBound(Block.MAX_RAW_BYTES)).asByteBuffer();
    private final @Nullable BlockCipher cipher;
    private final int tagBytes;
    private long position;
    private long rawBytes;
    private int skip;

    /** Where the stream comes from. */
    public interface Input {
        /** Fills {@code into}, or part of it at the end, and says whether more follows. */
        boolean fill(ByteBuffer into) throws IOException;
    }

    public BlockWriter(MappingTable table) throws IOException {
        this(table, null);
    }

    /** With a key, nothing but ciphertext reaches the table. */
    public BlockWriter(MappingTable table, @Nullable TableKey key) throws IOException {
        this.table = table;
        cipher = key == null ? null : new BlockCipher(key);
        tagBytes = key == null ? 0 : BlockCipher.TAG_BYTES;
        mapped = table.keepMapped();
    }

    /** Loads the native code that a table needs, so that the first joiner does not wait for it. */
    public static void warmUp() throws IOException {
        try (MappingTable table = new MappingTable(new SnapshotId(0, "", 0), MappingTable.MIN_BYTES);
                BlockWriter writer = new BlockWriter(table)) {
            writer.write(into -> false, true);
        }
    }

    /** Publishes the next block, and says whether more follows. After the last, the table is complete. */
    public boolean write(Input input, boolean compress) throws IOException {
        // Leaves room for one more block, be it padding or the end.
        int room = Math.min(Block.MAX_RAW_BYTES, TableHeader.leftInArea(position) - 2 * Block.HEADER_BYTES - tagBytes)
                - tagBytes;
        boolean more;
        if (compress && skip-- <= 0) {
            more = input.fill(plain.clear().limit(room));
            pack(plain.flip());
        } else if (cipher != null) {
            more = input.fill(plain.clear().limit(room));
            store(Block.Kind.RAW, plain.flip(), plain.limit());
        } else {
            ByteBuffer payload = reservePayload(room);
            more = input.fill(payload);
            publish(new Block(Block.Kind.RAW, payload.position(), payload.position()));
        }
        int left = TableHeader.leftInArea(position);
        if (!more) {
            store(Block.Kind.END, plain.limit(0), 0);
        } else if (left < MIN_ROOM) {
            reserve(left);
            publish(new Block(Block.Kind.PADDING, left - Block.HEADER_BYTES, 0));
        }
        return more;
    }

    /** How much of the stream has been published, before compression. */
    public long rawBytes() {
        return rawBytes;
    }

    private void pack(ByteBuffer raw) throws IOException {
        int length = raw.remaining();
        int size = zstd.compressDirectByteBuffer(packed.clear(), 0, packed.capacity(), raw, 0, length);
        boolean shrank = size < length - length / 32;
        skip = shrank ? 0 : BLOCKS_TO_SKIP;
        store(shrank ? Block.Kind.ZSTD : Block.Kind.RAW, shrank ? packed.limit(size) : raw, length);
    }

    private void store(Block.Kind kind, ByteBuffer bytes, int raw) throws IOException {
        ByteBuffer stored = cipher == null ? bytes : cipher.encrypt(kind, raw, bytes);
        publish(new Block(kind, reservePayload(stored.remaining()).put(stored).position(), raw));
    }

    private ByteBuffer reservePayload(int length) throws IOException {
        reserve(Block.HEADER_BYTES + length);
        return table.slice(position + Block.HEADER_BYTES, length);
    }

    private void reserve(int length) throws IOException {
        if (!table.reserve(position + length, PATIENCE)) {
            throw new IOException("a reader held the table still for " + PATIENCE.toMinutes() + " minutes");
        }
    }

    private void publish(Block block) {
        block.seal(table, position);
        position += block.length();
        rawBytes += block.rawBytes();
        table.publish(position, block.kind() == Block.Kind.END);
    }

    @Override
    public void close() {
        zstd.close();
        arena.close();
        mapped.close();
    }
}
