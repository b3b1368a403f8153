package io.redisclusterplus.sync.fill.table;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Turns the published blocks of a table back into the stream, from its start. */
public final class BlockReader implements AutoCloseable {
    /** Redis gives up on a master that is silent for 60 seconds; this error comes first and says more. */
    private static final Duration PATIENCE = Duration.ofSeconds(55);

    private final MappingTable table;
    private final MappingTable.Hold hold;
    private final Arena arena = Arena.ofConfined();
    private final ZstdDecompressCtx zstd = new ZstdDecompressCtx();
    private final ByteBuffer plain = arena.allocate(Block.MAX_RAW_BYTES).asByteBuffer();
    private final @Nullable BlockCipher cipher;
    private final ByteBuffer decrypted;
    private long position;

    public BlockReader(MappingTable table) throws IOException {
        this(table, null);
    }

    public BlockReader(MappingTable table, @Nullable TableKey key) throws IOException {
        this.table = table;
        cipher = key == null ? null : new BlockCipher(key);
        decrypted = arena.allocate(key == null ? 0 : Block.MAX_RAW_BYTES).asByteBuffer();
        hold = table.hold(0);
    }

    /** The next piece of the stream, good until the next call, or null at the end. */
    public @Nullable ByteBuffer next() throws IOException {
        while (true) {
            hold.advance(position);
            if (table.awaitBatchBeyond(position, PATIENCE) <= position) {
                throw new IOException("no data arrived for " + PATIENCE.toSeconds() + " s");
            }
            Block block = Block.at(table, position);
            ByteBuffer payload = table.slice(position + Block.HEADER_BYTES, block.storedBytes());
            if (cipher != null && block.kind() != Block.Kind.PADDING) {
                payload = decrypted.clear().put(cipher.decrypt(block, payload)).flip();
            }
            if (block.kind() == Block.Kind.END) {
                return null;
            }
            position += block.length();
            if (block.kind() != Block.Kind.PADDING) {
                return block.kind() == Block.Kind.RAW ? payload : unpack(payload, block.rawBytes());
            }
        }
    }

    private ByteBuffer unpack(ByteBuffer payload, int rawBytes) throws CorruptTableException {
        try {
            int size = zstd.decompressDirectByteBuffer(plain.clear(), 0, rawBytes, payload, 0, payload.remaining());
            return plain.limit(size);
        } catch (ZstdException e) {
            throw new CorruptTableException("the block before byte " + position + " does not decompress: " + e);
        }
    }

    @Override
    public void close() {
        zstd.close();
        arena.close();
        hold.close();
    }
}
