package io.redisclusterplus.sync.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.sync.task.Text;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;

/** Commands to one Redis, from one thread at a time. It connects when first used, and again after a failure. */
public final class Redis implements AutoCloseable {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(15);

    private final Address address;
    private final Supplier<Login> login;
    private final Duration timeout;
    private @Nullable Jedis jedis;

    public Redis(Address address, Login login) {
        this(address, () -> login, DEFAULT_TIMEOUT);
    }

    public Redis(Address address, Supplier<Login> login, Duration timeout) {
        this.address = address;
        this.login = login;
        this.timeout = timeout;
    }

    public Address address() {
        return address;
    }

    public Info info() throws IOException {
        return info("server", "memory", "persistence", "stats", "replication", "cluster", "keyspace");
    }

    public Info info(String... sections) throws IOException {
        String[] words = Stream.concat(Stream.of("INFO"), Stream.of(sections)).toArray(String[]::new);
        return Info.parse(new String((byte[]) requireNonNull(command(words)), UTF_8));
    }

    /** A setting's value, or empty when this Redis has no such setting. */
    public Optional<String> setting(String name) throws IOException {
        List<?> pair = (List<?>) requireNonNull(command("CONFIG", "GET", name));
        return pair.size() < 2 ? Optional.empty() : Optional.of(new String((byte[]) pair.get(1), UTF_8));
    }

    public void set(String name, String value) throws IOException {
        command("CONFIG", "SET", name, value);
    }

    /** Sets how this Redis logs in to its master. */
    public void setMasterLogin(Login master) throws IOException {
        command("CONFIG", "SET", "masteruser", master.user(), "masterauth", master.password());
    }

    public void replicaOf(Address master) throws IOException {
        command("REPLICAOF", master.host(), Integer.toString(master.port()));
    }

    public void becomeMaster() throws IOException {
        command("REPLICAOF", "NO", "ONE");
    }

    public @Nullable Object command(String... words) throws IOException {
        try {
            return connected().sendCommand(() -> words[0].getBytes(UTF_8), Arrays.copyOfRange(words, 1, words.length));
        } catch (JedisDataException e) {
            throw new RedisErrorException(address, words[0], Text.reason(e));
        } catch (JedisException e) {
            close();
            Throwable cause = e.getSuppressed().length > 0 ? e.getSuppressed()[0] : requireNonNullElse(e.getCause(), e);
            throw new IOException("cannot reach Redis at " + address + ": " + Text.reason(cause), cause);
        }
    }

    /** Whether a command failed because no process listens at the address. */
    public static boolean nothingListens(IOException failure) {
        return failure.getCause() instanceof ConnectException;
    }

    private Jedis connected() throws IOException {
        if (jedis != null) {
            return jedis;
        }
        Jedis opened = new Jedis(
                new HostAndPort(address.host(), address.port()),
                DefaultJedisClientConfig.builder()
                        .serverDefaultProtocol()
                        .clientSetInfoConfig(ClientSetInfoConfig.DISABLED)
                        .timeoutMillis((int) timeout.toMillis())
                        .build());
        jedis = opened;
        try {
            login.get().perform(words -> command(words));
        } catch (IOException e) {
            close();
            throw e;
        }
        return opened;
    }

    @Override
    public void close() {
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
