package io.redisclusterplus.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Connection;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Redis's protocol on a bare connection, for the exchanges that a client library cannot have: replication, and commands
 * that are sent to be left waiting. It reads no further than it must, so a stream that follows is still in the
 * connection, where it can go straight into direct memory.
 */
public final class RespLines implements RawConnection {
    private static final int MAX_LINE = 4096;
    private static final int MAX_BULK = 99_999;
    private static final int MAX_WORDS = 32;
    private static final Pattern LENGTH = Pattern.compile(".\\d{1,5}");

    private final Connection connection;
    private final Address redis;
    private final ByteBuffer peeked = ByteBuffer.allocate(1);

    public RespLines(Connection connection, Address redis) {
        this.connection = connection;
        this.redis = redis;
    }

    @Override
    public String ask(String... words) throws IOException {
        send(List.<String[]>of(words));
        return answer(words[0]);
    }

    @Override
    public void send(List<String[]> commands) throws IOException {
        StringBuilder text = new StringBuilder();
        for (String[] words : commands) {
            text.append('*').append(words.length).append("\r\n");
            for (String word : words) {
                text.append('$').append(word.getBytes(UTF_8).length).append("\r\n");
                text.append(word).append("\r\n");
            }
        }
        connection.write(text.toString().getBytes(UTF_8));
    }

    @Override
    public String answer(String command) throws IOException {
        String answer = read();
        if (answer.startsWith("-")) {
            throw new RedisErrorException(redis, command, answer.substring(1));
        }
        return answer.startsWith("$") ? readBulk(answer, MAX_BULK) : answer;
    }

    @Override
    public boolean answersWithin(Duration time) throws IOException {
        return !peeked.hasRemaining() || connection.readWithin(peeked, time) > 0;
    }

    void say(String line) throws IOException {
        connection.write((line + "\r\n").getBytes(UTF_8));
    }

    /** Reads a command that a replica sent. */
    List<String> readCommand() throws IOException {
        List<String> words = new ArrayList<>();
        for (int left = length(read(), '*', MAX_WORDS); left > 0; left--) {
            words.add(readBulk(read(), MAX_LINE));
        }
        return words;
    }

    private String readBulk(String header, int limit) throws IOException {
        int length = length(header, '$', limit);
        return new String(connection.read(length + 2), 0, length, UTF_8);
    }

    private int length(String line, char marker, int limit) throws ProtocolException {
        if (line.charAt(0) != marker
                || !LENGTH.matcher(line).matches()
                || Integer.parseInt(line.substring(1)) > limit) {
            throw new ProtocolException(connection + " does not speak Redis's protocol");
        }
        return Integer.parseInt(line.substring(1));
    }

    /** The next line that is not empty. Redis sends empty ones to show that it is alive. */
    String read() throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        while (line.size() < MAX_LINE) {
            connection.readFully(peeked);
            byte next = peeked.clear().get(0);
            if (next == '\n' && line.size() > 0) {
                return line.toString(UTF_8);
            }
            if (next != '\n' && next != '\r') {
                line.write(next);
            }
        }
        throw new ProtocolException(connection + " sent a line longer than " + MAX_LINE + " bytes");
    }

    @Override
    public void checkOpen() throws IOException {
        connection.readAvailable(ByteBuffer.allocate(1));
    }

    @Override
    public void close() {
        connection.close();
    }
}
