package io.redisclusterplus.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import io.redisclusterplus.tls.Tls;
import java.io.Closeable;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Messages between two parties that have proved to each other that they belong to the same group.
 *
 * <p>A message is a record. It travels as a big-endian length of at most 1 MiB, then the record's {@link MessageName},
 * a space and its JSON. It is encrypted only when its connection is.
 */
public final class Link implements Closeable {
    static final int MAX_MESSAGE_BYTES = 1 << 20;
    private static final Gson JSON = new Gson();

    private final Connection connection;
    private final byte[] binding;

    @MessageName("Refusal")
    private record Refusal(String reason) {}

    /** A message as it arrived. */
    public record Message(String type, String json) {
        public boolean is(Class<? extends Record> expected) {
            return type.equals(nameOf(expected));
        }

        public <T extends Record> T as(Class<T> expected) throws IOException {
            if (is(Refusal.class) && expected != Refusal.class) {
                throw new RefusedException(as(Refusal.class).reason());
            }
            try {
                T value = is(expected) ? JSON.fromJson(json, expected) : null;
                if (value == null) {
                    throw new ProtocolException("expected a " + nameOf(expected) + " message");
                }
                return value;
            } catch (RuntimeException e) {
                throw new IOException("a " + type + " message is malformed", e);
            }
        }
    }

    private Link(Connection connection, byte[] binding) {
        this.connection = connection;
        this.binding = binding;
    }

    /** A record without a {@link MessageName} goes by its simple name. None of this project's does. */
    public static String nameOf(Class<? extends Record> message) {
        MessageName name = message.getAnnotation(MessageName.class);
        return name == null ? message.getSimpleName() : name.value();
    }

    public static Link open(String what, Address address, String secret, Duration timeout) throws IOException {
        return open(what, address, secret, false, timeout);
    }

    /** Connects and authenticates. The secret proves who the peer is, so with TLS its certificate is not looked at. */
    public static Link open(String what, Address address, String secret, boolean encrypted, Duration timeout)
            throws IOException {
        Connection connection = Connection.open(what, address, encrypted ? Tls.UNVERIFIED : null, timeout);
        try {
            return new Link(connection, Handshake.asClient(connection, secret));
        } catch (IOException e) {
            connection.close();
            throw e;
        }
    }

    /** Authenticates a peer that has connected. The caller still owns the connection if this fails. */
    public static Link accept(Connection connection, String secret) throws IOException {
        return accept(connection, List.of(secret));
    }

    /** Authenticates a peer that may know any one of those secrets. */
    public static Link accept(Connection connection, List<String> secrets) throws IOException {
        return new Link(connection, Handshake.asServer(connection, secrets));
    }

    /** Bytes that both ends of this link share, and no other link has. */
    byte[] binding() {
        return binding;
    }

    public void send(Record message) throws IOException {
        byte[] text = (nameOf(message.getClass()) + " " + JSON.toJson(message)).getBytes(UTF_8);
        connection.write(ByteBuffer.allocate(Integer.BYTES + text.length)
                .putInt(text.length)
                .put(text)
                .flip());
    }

    /** Makes the peer's wait for an answer end in a {@link RefusedException}. */
    public void refuse(String reason) throws IOException {
        send(new Refusal(reason));
    }

    public Message receive() throws IOException {
        return receive(ByteBuffer.allocate(Integer.BYTES));
    }

    /** The next message, or none if no message begins within that time, or before {@link #wake}. */
    public Optional<Message> receiveWithin(Duration time) throws IOException {
        ByteBuffer header = ByteBuffer.allocate(Integer.BYTES);
        return connection.readUnlessWoken(header, time) == 0 ? Optional.empty() : Optional.of(receive(header));
    }

    /** For any thread. Ends the present {@link #receiveWithin}, or the next. */
    public void wake() {
        connection.wake();
    }

    private Message receive(ByteBuffer header) throws IOException {
        connection.readFully(header);
        int length = header.getInt(0);
        if (length < 0 || length > MAX_MESSAGE_BYTES) {
            throw new ProtocolException(connection + " sent a message of " + length + " bytes; the limit is 1 MiB");
        }
        String text = new String(connection.read(length), UTF_8);
        int space = text.indexOf(' ');
        if (space < 0) {
            throw new ProtocolException(connection + " sent a message without a type");
        }
        return new Message(text.substring(0, space), text.substring(space + 1));
    }

    public <T extends Record> T ask(Record request, Class<T> answer) throws IOException {
        send(request);
        return receive().as(answer);
    }

    /** The bytes beneath, for an exchange that goes on in binary. */
    public Connection connection() {
        return connection;
    }

    @Override
    public void close() {
        connection.close();
    }
}
