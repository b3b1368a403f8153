package io.redisclusterplus.sync.agent;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Stands before a Redis, and spoils every figure of INFO but those that say who it is and what history it has. */
final class InfoGarbler implements AutoCloseable {
    private static final Pattern FIGURE =
            Pattern.compile("(?m)^((?:used|mem|maxmemory|uptime|server_time|rdb|aof|current|sync|errorstat"
                    + "|redis_version|valkey_version)\\w*):(.*)");

    private final ServerSocket listener = new ServerSocket(Ports.free(), 50, InetAddress.getLoopbackAddress());
    private final boolean missing;

    /** The fields are either missing, and new ones are in their place, or have values that are no numbers. */
    InfoGarbler(int redisPort, boolean missing) throws IOException {
        this.missing = missing;
        Thread.startVirtualThread(() -> {
            try {
                while (true) {
                    Socket client = listener.accept();
                    Socket redis = new Socket(InetAddress.getLoopbackAddress(), redisPort);
                    Thread.startVirtualThread(() -> pass(client, redis));
                    Thread.startVirtualThread(() -> pass(redis, client));
                }
            } catch (IOException e) {
                // Closed.
            }
        });
    }

    Address address() {
        return new Address("127.0.0.1", listener.getLocalPort());
    }

    private void pass(Socket from, Socket to) {
        try (from;
                to) {
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
                to.getOutputStream()
                        .write(FIGURE.matcher(new String(buffer, 0, count, ISO_8859_1))
                                .replaceAll(field -> missing
                                        ? "z"
                                                + Matcher.quoteReplacement(
                                                        field.group().substring(1))
                                        : "$1:" + "?".repeat(field.group(2).length()))
                                .getBytes(ISO_8859_1));
            }
        } catch (IOException e) {
            // Either end has gone.
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
