package io.redisclusterplus.e2e.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;

/** Clients with one request in flight each, on one thread. The key of rank n is used in proportion to 1/n^0.99. */
final class ZipfLoad {
    static final int KEYS = 10_000;
    static final String VALUE = "x".repeat(1000);

    private static final int CLIENTS = 200;
    private static final int READ_REPLY = ("$" + VALUE.length() + "\r\n" + VALUE + "\r\n").length();
    private static final int WRITE_REPLY = "+OK\r\n".length();

    private final double[] cumulative = new double[KEYS];
    private final Random random = new Random(1);
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(4096);

    ZipfLoad() {
        Arrays.setAll(cumulative, rank -> Math.pow(rank + 1.0, -0.99));
        Arrays.parallelPrefix(cumulative, Double::sum);
    }

    /** Requests a second, of which one in twenty is a write. */
    double run(int port, Duration duration) throws IOException {
        try (Selector selector = Selector.open()) {
            for (int i = 0; i < CLIENTS; i++) {
                SocketChannel channel =
                        SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
                send(channel.configureBlocking(false).register(selector, SelectionKey.OP_READ));
            }
            long answered = 0;
            for (long end = System.nanoTime() + duration.toNanos(); System.nanoTime() - end < 0; ) {
                selector.select(100);
                for (SelectionKey client : selector.selectedKeys()) {
                    answered += receive(client);
                }
                selector.selectedKeys().clear();
            }
            for (SelectionKey client : selector.keys()) {
                client.channel().close();
            }
            return answered * 1000.0 / duration.toMillis();
        }
    }

    /** The key's attachment is the number of bytes that its reply still lacks. */
    private void send(SelectionKey client) throws IOException {
        String key = "k" + Math.abs(Arrays.binarySearch(cumulative, random.nextDouble(cumulative[KEYS - 1])) + 1);
        boolean write = random.nextInt(20) == 0;
        String start = (write ? "*3\r\n$3\r\nSET" : "*2\r\n$3\r\nGET") + "\r\n$" + key.length() + "\r\n" + key + "\r\n";
        client.attach(write ? WRITE_REPLY : READ_REPLY);
        buffer.clear().put((write ? start + "$" + VALUE.length() + "\r\n" + VALUE + "\r\n" : start).getBytes(US_ASCII));
        ((SocketChannel) client.channel()).write(buffer.flip());
    }

    private int receive(SelectionKey client) throws IOException {
        int count = ((SocketChannel) client.channel()).read(buffer.clear());
        int left = (int) client.attachment() - count;
        if (count < 0 || left < 0 || buffer.get(0) == '-') {
            throw new IOException("an unexpected reply: " + US_ASCII.decode(buffer.flip()));
        }
        client.attach(left);
        if (left > 0) {
            return 0;
        }
        send(client);
        return 1;
    }
}
