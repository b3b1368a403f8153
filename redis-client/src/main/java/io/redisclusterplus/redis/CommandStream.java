package io.redisclusterplus.redis;

import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Connection;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;

/** A master's writes from a given offset on. It acknowledges none of them, so it never satisfies a {@code WAIT}. */
public final class CommandStream implements Closeable {
    private static final Duration SILENCE = Duration.ofSeconds(60);
    private static final Duration KEEP_ALIVE = Duration.ofSeconds(1);

    private final Connection connection;
    private Deadline nextKeepAlive = Deadline.in(KEEP_ALIVE);

    private CommandStream(Connection connection) {
        this.connection = connection;
    }

    public static CommandStream after(Address master, Login login, String replicationId, long offset)
            throws IOException {
        Connection connection = login.connect("the master", master, SILENCE);
        try {
            RespLines line = new RespLines(connection, master);
            login.perform(line::ask);
            String answer = line.ask("PSYNC", replicationId, Long.toString(offset + 1));
            if (!answer.startsWith("+CONTINUE")) {
                throw new IOException("the master's backlog no longer reaches back to the snapshot");
            }
            return new CommandStream(connection);
        } catch (IOException e) {
            connection.close();
            throw e;
        }
    }

    /** Reads at least one byte. An idle master still sends a PING every ten seconds. */
    public void readSome(ByteBuffer into) throws IOException {
        if (nextKeepAlive.passed()) {
            connection.write(new byte[] {'\n'});
            nextKeepAlive = Deadline.in(KEEP_ALIVE);
        }
        connection.readSome(into);
    }

    @Override
    public void close() {
        connection.close();
    }
}
