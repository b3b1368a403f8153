package io.redisclusterplus.sync.fill.table;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.ProviderException;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Encrypts or decrypts one table's blocks, in order, with AES-256-GCM.
 *
 * <p>A key serves one table. The nonce counts the blocks that have a payload, and the end is one of them, so a block
 * that is dropped, repeated or moved fails like one that was changed. Relays check only the checksum, and need no key.
 */
final class BlockCipher {
    static final int TAG_BYTES = 16;

    private final SecretKey key;
    private final Cipher cipher;
    private final byte[] in = new byte[Block.MAX_RAW_BYTES];
    private final byte[] out = new byte[Block.MAX_RAW_BYTES];
    private long blocks;

    BlockCipher(TableKey key) throws IOException {
        try {
            this.key = new SecretKeySpec(HexFormat.of().parseHex(key.hex()), "AES");
            cipher = Cipher.getInstance("AES/GCM/NoPadding");
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new IOException("the table's key is of no use", e);
        }
    }

    /** The result is good until the next call. */
    ByteBuffer encrypt(Block.Kind kind, int rawBytes, ByteBuffer plain) throws CorruptTableException {
        return run(Cipher.ENCRYPT_MODE, kind, rawBytes, plain);
    }

    /** The result is good until the next call. */
    ByteBuffer decrypt(Block block, ByteBuffer stored) throws CorruptTableException {
        return run(Cipher.DECRYPT_MODE, block.kind(), block.rawBytes(), stored);
    }

    private ByteBuffer run(int mode, Block.Kind kind, int rawBytes, ByteBuffer from) throws CorruptTableException {
        int length = from.remaining();
        from.get(in, 0, length);
        try {
            cipher.init(
                    mode,
                    key,
                    new GCMParameterSpec(
                            TAG_BYTES * Byte.SIZE,
                            ByteBuffer.allocate(12).putLong(blocks++).array()));
            cipher.updateAAD((kind + " " + rawBytes).getBytes(US_ASCII));
            return ByteBuffer.wrap(out, 0, cipher.doFinal(in, 0, length, out));
        } catch (GeneralSecurityException | ProviderException e) {
            throw new CorruptTableException("block " + blocks + " of the table is not what its source encrypted");
        }
    }
}
