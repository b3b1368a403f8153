package io.redisclusterplus.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A bare client that returns replies as they were on the wire. It shares no code with the proxy. */
final class Client implements AutoCloseable {
    static final String OK = "+OK\r\n";

    final Socket socket;
    private final InputStream in;

    Client(int port) {
        try {
            socket = new Socket(InetAddress.getLoopbackAddress(), port);
            socket.setSoTimeout(90_000);
            socket.setTcpNoDelay(true);
            in = new BufferedInputStream(socket.getInputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String bulk(Object value) {
        return "$" + value.toString().length() + "\r\n" + value + "\r\n";
    }

    static String array(String... words) {
        return Stream.of(words).map(Client::bulk).collect(Collectors.joining("", "*" + words.length + "\r\n", ""));
    }

    /** The strings of a reply, at any depth. They must hold no line breaks. */
    static List<String> strings(String reply) {
        return Pattern.compile("\\$\\d+\r\n(.*)\r\n")
                .matcher(reply)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    Client write(String bytes) {
        try {
            socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Sends commands in one write. Their words are separated by spaces. */
    Client send(String... lines) {
        return write(Stream.of(lines).map(line -> array(line.split(" "))).collect(Collectors.joining()));
    }

    String ask(String line) {
        return send(line).read();
    }

    String call(String... words) {
        return write(array(words)).read();
    }

    List<String> pipeline(String... lines) {
        return send(lines).read(lines.length);
    }

    List<String> read(int count) {
        return Stream.generate(this::read).limit(count).toList();
    }

    String read() {
        try {
            StringBuilder line = new StringBuilder();
            for (int next = 0; next != '\n'; line.append((char) next)) {
                next = in.read();
                if (next < 0) {
                    throw new EOFException("closed after '" + line + "'");
                }
            }
            char type = line.charAt(0);
            int size = "$=*~>%".indexOf(type) < 0
                    ? -1
                    : Integer.parseInt(line.substring(1).strip());
            if (size < 0) {
                return line.toString();
            }
            return type == '$' || type == '='
                    ? line + new String(in.readNBytes(size + 2), ISO_8859_1)
                    : line + String.join("", read(type == '%' ? 2 * size : size));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** All that comes until the other side closes. */
    String readToEnd() throws IOException {
        return new String(in.readAllBytes(), ISO_8859_1);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
