package io.redisclusterplus.sync.fill.table;

/** The gate of a relay's table: bytes copied in from another table are published only as whole, checked blocks. */
public final class BlockVerifier {
    private BlockVerifier() {}

    /** Publishes every block that lies wholly before {@code received}. */
    public static void publishUpTo(MappingTable table, long received) throws CorruptTableException {
        long position = table.published();
        while (received - position >= Block.HEADER_BYTES) {
            Block block = Block.at(table, position);
            if (received - position < block.length()) {
                return;
            }
            block.verify(table, position);
            position += block.length();
            table.publish(position, block.kind() == Block.Kind.END);
        }
    }
}
