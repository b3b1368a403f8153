package io.redisclusterplus.redis;

import java.io.IOException;
import java.util.List;

/** A connection to Redis on which commands can be sent and left waiting, which no client library allows. */
public interface RawConnection extends AutoCloseable {
    /** Sends a command, and returns its one-line answer. */
    String ask(String... words) throws IOException;

    /** Sends a command, and returns its answer of up to 100 kB. */
    String askBulk(String... words) throws IOException;

    /** Sends commands in one write. */
    void send(List<String[]> commands) throws IOException;

    /** The one-line answer to a command that was sent. */
    String answer(String command) throws IOException;

    /** Fails if the other end is known to have closed it. It does not wait, and is for a connection that is idle. */
    void checkOpen() throws IOException;

    @Override
    void close();
}
