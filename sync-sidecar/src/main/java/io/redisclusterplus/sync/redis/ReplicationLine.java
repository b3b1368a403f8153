package io.redisclusterplus.sync.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Connection;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;

/**
 * The line-by-line talk that opens a replication connection. It reads no further than it must, so the stream that
 * follows is still in the connection, where it can go straight into direct memory.
 */
final class ReplicationLine {
    private static final int MAX_LINE = 4096;
    private static final int MAX_WORDS = 32;

    private final Connection connection;

    ReplicationLine(Connection connection) {
        this.connection = connection;
    }

    /** Sends a command, and returns its one-line answer. */
    String ask(Address redis, String... words) throws IOException {
        StringBuilder command = new StringBuilder("*" + words.length + "\r\n");
        for (String word : words) {
            command.append('$').append(word.getBytes(UTF_8).length).append("\r\n");
            command.append(word).append("\r\n");
        }
        connection.write(command.toString().getBytes(UTF_8));
        String answer = read();
        if (answer.startsWith("-")) {
            throw new RedisErrorException(redis, words[0], answer.substring(1));
        }
        return answer;
    }

    void say(String line) throws IOException {
        connection.write((line + "\r\n").getBytes(UTF_8));
    }

    /** Reads a command that a replica sent. */
    List<String> readCommand() throws IOException {
        List<String> words = new ArrayList<>();
        for (int left = readLength('*', MAX_WORDS); left > 0; left--) {
            int length = readLength('$', MAX_LINE);
            words.add(new String(connection.read(length + 2), 0, length, UTF_8));
        }
        return words;
    }

    private int readLength(char marker, int limit) throws IOException {
        String line = read();
        if (line.charAt(0) != marker || !line.matches(".\\d{1,4}") || Integer.parseInt(line.substring(1)) > limit) {
            throw new ProtocolException(connection + " does not speak Redis's replication protocol");
        }
        return Integer.parseInt(line.substring(1));
    }

    /** The next line that is not empty. Redis sends empty ones to show that it is alive. */
    String read() throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        while (line.size() < MAX_LINE) {
            byte next = connection.read(1)[0];
            if (next == '\n' && line.size() > 0) {
                return line.toString(UTF_8);
            }
            if (next != '\n' && next != '\r') {
                line.write(next);
            }
        }
        throw new ProtocolException(connection + " sent a line longer than " + MAX_LINE + " bytes");
    }
}
