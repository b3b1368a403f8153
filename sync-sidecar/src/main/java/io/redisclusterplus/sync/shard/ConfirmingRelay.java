package io.redisclusterplus.sync.shard;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.redisclusterplus.text.Text;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stands between {@code MIGRATE} and its target. The source deletes a key when the target's OK arrives, and serves
 * nobody until then. So the relay follows the keys with {@code WAIT 1}, and passes their OKs on only once that has
 * succeeded. Otherwise it takes the keys off the target again and answers with errors, and the source keeps them.
 */
public final class ConfirmingRelay implements ConfirmedRoutes.Route {
    private static final Logger LOG = LoggerFactory.getLogger(ConfirmingRelay.class);
    private static final int BUFFER_BYTES = 64 << 10;
    private static final int SILENCE_MILLIS = 60_000;
    private static final long LEAST_WAIT_MILLIS = 500;
    /** The source stands still meanwhile, and after five seconds the others take it for dead. */
    private static final long LONGEST_WAIT_MILLIS = 2500;

    private static final long BYTES_PER_MILLI = 20_000;
    private static final String OK = "+OK";
    private static final String UNCONFIRMED = "-ERR no replica of the target confirmed the keys in time";

    private final Address target;
    private final @Nullable Tls tls;
    private final ServerSocket listener;
    private final Set<Socket> open = ConcurrentHashMap.newKeySet();

    /** With {@code tls}, both sides speak it, as Redis then expects. */
    public ConfirmingRelay(Address target, @Nullable Tls tls) throws IOException {
        this.target = target;
        this.tls = tls;
        listener = tls == null
                ? new ServerSocket()
                : tls.context().getServerSocketFactory().createServerSocket();
        listener.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        Thread.ofPlatform().name("migrate").daemon().start(this::acceptAll);
    }

    @Override
    public Address entrance() {
        return Address.of((InetSocketAddress) listener.getLocalSocketAddress());
    }

    /** Redis keeps one connection for each address, and closes it before it makes another. */
    private void acceptAll() {
        while (!listener.isClosed()) {
            try (Socket source = listener.accept();
                    Socket onward = tls == null
                            ? new Socket()
                            : tls.context().getSocketFactory().createSocket()) {
                open.add(source);
                onward.connect(target.resolve(), (int) LONGEST_WAIT_MILLIS);
                new Session(source, onward).run();
            } catch (IOException | NumberFormatException e) {
                LOG.debug("A migration's connection ended: {}", Text.reason(e));
            }
            open.clear();
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : open) {
            socket.close();
        }
    }

    private static final class Session {
        private final InputStream commands;
        private final OutputStream answers;
        private final OutputStream toTarget;
        private final InputStream fromTarget;
        private final byte[] buffer = new byte[BUFFER_BYTES];
        private long bytes;

        Session(Socket source, Socket target) throws IOException {
            for (Socket socket : List.of(source, target)) {
                socket.setTcpNoDelay(true);
                socket.setSoTimeout(SILENCE_MILLIS);
            }
            commands = new BufferedInputStream(source.getInputStream(), BUFFER_BYTES);
            answers = new BufferedOutputStream(source.getOutputStream());
            toTarget = new BufferedOutputStream(target.getOutputStream(), BUFFER_BYTES);
            fromTarget = new BufferedInputStream(target.getInputStream());
        }

        /** Nothing marks a MIGRATE's last command, so what has come is confirmed whenever no more is waiting. */
        void run() throws IOException {
            while (true) {
                List<Optional<byte[]>> keys = new ArrayList<>();
                bytes = 0;
                do {
                    keys.add(forwardCommand());
                } while (commands.available() > 0);
                send(
                        word("WAIT"),
                        word("1"),
                        word(Long.toString(
                                Math.min(LEAST_WAIT_MILLIS + bytes / BYTES_PER_MILLI, LONGEST_WAIT_MILLIS))));
                toTarget.flush();
                List<String> replies = new ArrayList<>();
                while (replies.size() < keys.size()) {
                    replies.add(line(fromTarget));
                }
                boolean confirmed = line(fromTarget).matches(":[1-9]\\d*");
                for (int i = 0; i < keys.size(); i++) {
                    boolean takenBack = !confirmed
                            && replies.get(i).equals(OK)
                            && keys.get(i).isPresent();
                    if (takenBack) {
                        unlink(keys.get(i).orElseThrow());
                    }
                    writeLine(answers, takenBack ? UNCONFIRMED : replies.get(i));
                }
                answers.flush();
            }
        }

        /** Returns its key, if it restores one. */
        private Optional<byte[]> forwardCommand() throws IOException {
            long words = forwardLength();
            List<byte[]> first = new ArrayList<>();
            for (long word = 0; word < words; word++) {
                long length = forwardLength();
                if (word < 2) {
                    first.add(commands.readNBytes((int) length));
                    toTarget.write(first.getLast());
                }
                forward(word < 2 ? 2 : length + 2);
            }
            return first.size() == 2 && new String(first.getFirst(), ISO_8859_1).startsWith("RESTORE")
                    ? Optional.of(first.getLast())
                    : Optional.empty();
        }

        private long forwardLength() throws IOException {
            String header = line(commands);
            writeLine(toTarget, header);
            return Long.parseUnsignedLong(header, Math.min(1, header.length()), header.length(), 10);
        }

        private void forward(long length) throws IOException {
            bytes += length;
            for (long left = length; left > 0; ) {
                int count = commands.read(buffer, 0, (int) Math.min(left, buffer.length));
                if (count < 0) {
                    throw new EOFException();
                }
                toTarget.write(buffer, 0, count);
                left -= count;
            }
        }

        /** A copy that stayed would come to light if a client deleted the key on the source. */
        private void unlink(byte[] key) throws IOException {
            send(word("ASKING"));
            send(word("UNLINK"), key);
            toTarget.flush();
            line(fromTarget);
            line(fromTarget);
        }

        private void send(byte[]... words) throws IOException {
            writeLine(toTarget, "*" + words.length);
            for (byte[] word : words) {
                writeLine(toTarget, "$" + word.length);
                toTarget.write(word);
                writeLine(toTarget, "");
            }
        }

        private static byte[] word(String text) {
            return text.getBytes(ISO_8859_1);
        }

        private static void writeLine(OutputStream to, String line) throws IOException {
            to.write(word(line + "\r\n"));
        }

        private static String line(InputStream from) throws IOException {
            StringBuilder line = new StringBuilder();
            for (int next = from.read(); next != '\n'; next = from.read()) {
                if (next < 0 || line.length() > BUFFER_BYTES) {
                    throw new EOFException();
                }
                line.append((char) next);
            }
            return line.toString().strip();
        }
    }
}
