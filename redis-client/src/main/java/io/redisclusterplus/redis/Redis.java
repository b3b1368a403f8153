package io.redisclusterplus.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.util.IOUtils;

/**
 * Commands to one Redis over a socket, from one thread at a time. It connects when first used, and again after a
 * failure.
 */
public final class Redis implements RedisCommands {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(15);

    private final Address address;
    private final Supplier<Login> login;
    private final Duration timeout;
    private @Nullable Jedis jedis;
    private @Nullable Socket beneath;

    public Redis(Address address, Login login) {
        this(address, () -> login, DEFAULT_TIMEOUT);
    }

    public Redis(Address address, Supplier<Login> login, Duration timeout) {
        this.address = address;
        this.login = login;
        this.timeout = timeout;
    }

    @Override
    public Address address() {
        return address;
    }

    @Override
    public boolean speaksTls() {
        return login.get().tls() != null;
    }

    @Override
    public @Nullable Object command(String... words) throws IOException {
        try {
            return connected().sendCommand(() -> words[0].getBytes(UTF_8), Arrays.copyOfRange(words, 1, words.length));
        } catch (JedisDataException e) {
            throw new RedisErrorException(address, words[0], Text.reason(e));
        } catch (JedisException e) {
            throw lost(e);
        }
    }

    /** After a transfer broke off Redis still loads what was sent, and meanwhile takes no role and no settings. */
    public void awaitEndOfLoad(Duration patience) throws IOException {
        Deadline deadline = Deadline.in(patience);
        while (info("persistence").loading() && !deadline.passed()) {
            Waits.sleep(Duration.ofMillis(10));
        }
    }

    @Override
    public List<Object> pipelineWithErrors(List<List<Object>> commands) throws IOException {
        try {
            var connection = connected().getConnection();
            for (List<Object> command : commands) {
                byte[][] words = command.stream()
                        .map(word -> word instanceof byte[] bytes
                                ? bytes
                                : word.toString().getBytes(UTF_8))
                        .toArray(byte[][]::new);
                connection.sendCommand(() -> words[0], Arrays.copyOfRange(words, 1, words.length));
            }
            return connection.getMany(commands.size());
        } catch (JedisException e) {
            throw lost(e);
        }
    }

    private IOException lost(JedisException failure) {
        close();
        return new RedisUnreachableException(address, requireNonNullElse(failure.getCause(), failure));
    }

    /** Whether Redis would have failed any other command too. */
    public static boolean takesNoCommands(IOException failure) {
        return failure instanceof RedisUnreachableException
                || (failure instanceof RedisErrorException refusal && (refusal.isBusy() || refusal.isAtMaxClients()));
    }

    /** Whether a command failed because no process listens at the address. */
    public static boolean nothingListens(IOException failure) {
        return failure.getCause() instanceof ConnectException;
    }

    private Jedis connected() throws IOException {
        if (jedis != null) {
            return jedis;
        }
        Login way = login.get();
        Jedis opened = new Jedis(
                () -> socket(way.tls()),
                DefaultJedisClientConfig.builder()
                        .serverDefaultProtocol()
                        .clientSetInfoConfig(ClientSetInfoConfig.DISABLED)
                        .timeoutMillis((int) timeout.toMillis())
                        .build());
        jedis = opened;
        try {
            way.perform(words -> command(words));
        } catch (IOException e) {
            close();
            throw e;
        }
        return opened;
    }

    private Socket socket(@Nullable Tls tls) {
        Socket socket = new Socket();
        beneath = socket;
        try {
            socket.setTcpNoDelay(true);
            socket.setSoLinger(true, 0);
            socket.setSoTimeout((int) timeout.toMillis());
            socket.connect(address.resolve(), (int) timeout.toMillis());
            return tls == null
                    ? socket
                    : tls.context().getSocketFactory().createSocket(socket, address.host(), address.port(), true);
        } catch (IOException e) {
            IOUtils.closeQuietly(socket);
            throw new JedisConnectionException(e);
        }
    }

    @Override
    public void close() {
        // Closing TLS would wait for Redis to close too, which a fork that holds the socket keeps it from doing.
        IOUtils.closeQuietly(beneath);
        Jedis open = jedis;
        jedis = null;
        if (open != null) {
            try {
                open.close();
            } catch (JedisException e) {
                // Only the flush of a broken connection failed; its socket is closed all the same.
            }
        }
    }
}
