package io.redisclusterplus.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Connection;
import java.io.Closeable;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One snapshot of a Redis, as Redis sends it to a replica: a line that says how the end will be known, then the RDB.
 *
 * <p>It asks for the snapshot alone ({@code rdb-only}), so Redis buffers no writes for it and does not count it towards
 * {@code min-replicas-to-write}.
 */
public final class SnapshotStream implements Closeable {
    /** The settings that make Redis fork as soon as it is asked. */
    public static final Map<String, String> FORK_AT_ONCE =
            Map.of("repl-diskless-sync", "yes", "repl-diskless-sync-delay", "0");

    private static final Duration SILENCE = Duration.ofSeconds(60);

    /** Redis sends 16 KiB at a time. Waking up for each would cost both sides more than the copy does. */
    private static final Duration LINGER = Duration.ofMillis(1);

    private static final Pattern FULL_RESYNC = Pattern.compile("\\+FULLRESYNC (\\w{40}) (\\d{1,18})");
    private static final Pattern PREAMBLE = Pattern.compile("\\$(?:EOF:(\\w{40})|(\\d{1,18}))");
    private static final int MARK_BYTES = 40;

    private final Connection connection;
    private final RespLines lines;
    private final String replicationId;
    private final long offset;
    private final byte[] last = new byte[MARK_BYTES];
    private @Nullable ByteBuffer preamble;
    private byte @Nullable [] endMark;
    private long left = Long.MAX_VALUE;

    private SnapshotStream(Connection connection, RespLines lines, String replicationId, long offset) {
        this.lines = lines;
        this.connection = connection;
        this.replicationId = replicationId;
        this.offset = offset;
    }

    /** Asks for a snapshot, and returns once Redis has forked. */
    public static SnapshotStream take(Address address, Login login, Info info) throws IOException {
        Connection connection = login.connect("Redis", address, SILENCE);
        try {
            RespLines line = new RespLines(connection, address);
            login.perform(line::ask);
            line.ask("REPLCONF", "capa", "eof", "capa", "psync2", "rdb-only", "1");
            if (info.isValkey()) {
                // Valkey 9 writes an older format, which lacks its newer types, for a replica that names no version.
                announceVersion(line, info.version());
            }
            String answer = line.ask("PSYNC", "?", "-1");
            Matcher point = FULL_RESYNC.matcher(answer);
            if (!point.matches()) {
                throw new ProtocolException(connection + " answered PSYNC with: " + answer);
            }
            return new SnapshotStream(connection, line, point.group(1), Long.parseLong(point.group(2)));
        } catch (IOException e) {
            connection.close();
            throw e;
        }
    }

    private static void announceVersion(RespLines line, String version) throws IOException {
        try {
            line.ask("REPLCONF", "version", version);
        } catch (RedisErrorException e) {
            // Valkey 7 knows no such option, and has only one format.
        }
    }

    public String replicationId() {
        return replicationId;
    }

    public long offset() {
        return offset;
    }

    /** Fills {@code into}, or part of it at the end, and says whether more follows. */
    public boolean fill(ByteBuffer into) throws IOException {
        if (preamble == null) {
            preamble = readPreamble();
        }
        into.put(preamble);
        while (into.hasRemaining() && left > 0) {
            if (into.remaining() > left) {
                into.limit(into.position() + (int) left);
            }
            int count = connection.readAvailable(into);
            if (count == 0) {
                LockSupport.parkNanos(LINGER.toNanos());
                count = connection.readSome(into);
            }
            left = endsWithMark(into, count) ? 0 : left - count;
        }
        return left > 0;
    }

    /** Moves past the line that begins a snapshot, and says how many bytes will follow the RDB. */
    public static int skipPreamble(ByteBuffer first) {
        int after = first.get(first.position() + 1) == 'E' ? MARK_BYTES : 0;
        while (first.get() != '\n') {
            // The line is "$EOF:MARK" or "$LENGTH".
        }
        return after;
    }

    private ByteBuffer readPreamble() throws IOException {
        String line = lines.read();
        Matcher parts = PREAMBLE.matcher(line);
        if (!parts.matches()) {
            throw new ProtocolException(connection + " began its snapshot with: " + line);
        }
        if (parts.group(1) != null) {
            endMark = parts.group(1).getBytes(US_ASCII);
        } else {
            left = Long.parseLong(parts.group(2));
        }
        return ByteBuffer.wrap((line + "\r\n").getBytes(US_ASCII));
    }

    /** The mark may arrive in pieces, so the last 40 bytes are kept across reads. */
    private boolean endsWithMark(ByteBuffer received, int count) {
        int fresh = Math.min(count, MARK_BYTES);
        System.arraycopy(last, fresh, last, 0, MARK_BYTES - fresh);
        received.get(received.position() - fresh, last, MARK_BYTES - fresh, fresh);
        return Arrays.equals(last, endMark);
    }

    @Override
    public void close() {
        connection.close();
    }
}
