package io.redisclusterplus.proxy.spec;

import io.netty.buffer.ByteBuf;
import io.redisclusterplus.proxy.resp.Command;

/** Redis Cluster's hash slots. */
public final class HashSlot {
    public static final int COUNT = 16_384;

    /** Stands for the slot of a command with no key, and of every command when the servers are not a cluster. */
    public static final int NONE = -1;

    private static final char[] CRC16 = new char[256];

    static {
        for (int value = 0; value < CRC16.length; value++) {
            int crc = value << 8;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ 0x1021;
            }
            CRC16[value] = (char) crc;
        }
    }

    private HashSlot() {}

    /** The slot of a key. Only its hash tag counts, if it has one that is not empty. */
    public static int of(Command command, int word) {
        ByteBuf bytes = command.bytes();
        int from = command.offset(word);
        int to = from + command.size(word);
        int open = bytes.indexOf(from, to, (byte) '{');
        int close = open < 0 ? -1 : bytes.indexOf(open, to, (byte) '}');
        if (close > open + 1) {
            from = open + 1;
            to = close;
        }
        int crc = 0;
        for (int at = from; at < to; at++) {
            crc = (crc << 8) ^ CRC16[((crc >> 8) ^ bytes.getByte(at)) & 0xff];
        }
        return crc & (COUNT - 1);
    }
}
