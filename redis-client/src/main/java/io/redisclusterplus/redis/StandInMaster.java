package io.redisclusterplus.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Connection;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/**
 * Plays master to a Redis, so that Redis's own loader takes a snapshot in.
 *
 * <p>The Redis is given a password that is good for this one load, so nobody else who finds the port gets the data.
 */
public final class StandInMaster implements Closeable {
    public static final String WHY_LOADS_FAIL = "Its log says why; usually it is older than the source's Redis, lacks a"
            + " module or a database, or ran out of memory";

    private static final Duration CONNECT = Duration.ofSeconds(15);
    private static final Duration SILENCE = Duration.ofMinutes(2);

    private final Connection connection;
    private final RespLines lines;
    private final ByteBuffer ignored = ByteBuffer.allocate(4096);

    private StandInMaster(Connection connection, RespLines lines) {
        this.lines = lines;
        this.connection = connection;
    }

    /** Makes {@code redis} this object's replica, waiting for the snapshot taken at that point of history. */
    public static StandInMaster of(Redis redis, String replicationId, long offset) throws IOException {
        String password = randomId();
        try (ServerSocketChannel listener = ServerSocketChannel.open()) {
            listener.bind(new Address(ownHostAsSeenBy(redis.address()), 0).resolve());
            listener.socket().setSoTimeout((int) CONNECT.toMillis());
            Address own = Address.of((InetSocketAddress) listener.getLocalAddress());
            SettingsWriter.replicate(redis, own, new Login("", password));
            while (true) {
                Connection connection = accept(listener, redis.address(), own);
                RespLines lines = new RespLines(connection, redis.address());
                if (greet(lines, password, "+FULLRESYNC " + replicationId + " " + offset)) {
                    connection.timeout(SILENCE);
                    return new StandInMaster(connection, lines);
                }
                connection.close();
            }
        }
    }

    /** Forty hexadecimal digits, as in a replication id. */
    public static String randomId() {
        byte[] random = new byte[20];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    private static String ownHostAsSeenBy(Address redis) throws IOException {
        try (Connection probe = Connection.open("Redis", redis, CONNECT)) {
            return probe.localAddress().host();
        }
    }

    private static Connection accept(ServerSocketChannel listener, Address redis, Address own) throws IOException {
        try {
            return Connection.accepted(
                    "Redis at " + redis, listener.socket().accept().getChannel(), CONNECT);
        } catch (SocketTimeoutException e) {
            throw new IOException(
                    "Redis at " + redis + " did not connect back to " + own + ". Run rcp-sync on the same host", e);
        }
    }

    /** Answers a replica's handshake, and says whether it was the one that has the password. */
    private static boolean greet(RespLines line, String password, String fullResync) {
        boolean known = false;
        try {
            for (int commands = 0; commands < 16; commands++) {
                List<String> command = line.readCommand();
                String name = command.isEmpty() ? "" : command.getFirst().toUpperCase(Locale.ROOT);
                if (name.equals("PSYNC")) {
                    line.say(known ? fullResync : "-NOAUTH Authentication required.");
                    return known;
                }
                known |= name.equals("AUTH")
                        && MessageDigest.isEqual(command.getLast().getBytes(UTF_8), password.getBytes(UTF_8));
                line.say(name.equals("PING") ? "+PONG" : "+OK");
            }
            return false;
        } catch (IOException e) {
            return false;
        }
    }

    /** Sends the next part of the snapshot, or after {@link #awaitLoaded} of the writes that followed it. */
    public void send(ByteBuffer bytes) throws IOException {
        try {
            connection.write(bytes);
        } catch (IOException e) {
            throw gaveUp(e);
        }
    }

    /** Waits for the acknowledgement that a replica sends once it has loaded the whole snapshot. */
    public void awaitLoaded() throws IOException {
        try {
            lines.readCommand();
        } catch (IOException e) {
            throw gaveUp(e);
        }
    }

    /** Drops the acknowledgements that have piled up. */
    public void skipAcknowledgements() throws IOException {
        connection.readAvailable(ignored.clear());
    }

    private static IOException gaveUp(IOException cause) {
        return cause instanceof InterruptedIOException
                ? cause
                : new IOException(
                        "Redis did not load the snapshot (" + cause.getMessage() + "). " + WHY_LOADS_FAIL, cause);
    }

    @Override
    public void close() {
        connection.close();
    }
}
