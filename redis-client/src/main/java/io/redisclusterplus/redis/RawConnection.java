package io.redisclusterplus.redis;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A connection to Redis on which commands can be sent and left waiting, which no client library allows. */
public interface RawConnection extends AutoCloseable {
    /** Sends a command, and returns its {@link #answer}. */
    String ask(String... words) throws IOException;

    /** Sends commands in one write. */
    void send(List<String[]> commands) throws IOException;

    /** The next answer: a line as it is, or the text of a bulk string of up to 100 kB. */
    String answer(String command) throws IOException;

    /** Whether the next answer has begun to arrive by then. If not, the answer can still be waited for. */
    boolean answersWithin(Duration time) throws IOException;

    /** Reads that many answers, and only then fails if one was an error, so that none is left behind. */
    default List<String> answers(String what, int count) throws IOException {
        List<String> answers = new ArrayList<>();
        RedisErrorException first = null;
        for (int i = 0; i < count; i++) {
            try {
                answers.add(answer(what));
            } catch (RedisErrorException e) {
                if (e.isAtMaxClients()) {
                    throw e;
                }
                first = first == null ? e : first;
            }
        }
        if (first != null) {
            throw first;
        }
        return answers;
    }

    /** Fails if the other end is known to have closed it. It does not wait, and is for a connection that is idle. */
    void checkOpen() throws IOException;

    @Override
    void close();
}
