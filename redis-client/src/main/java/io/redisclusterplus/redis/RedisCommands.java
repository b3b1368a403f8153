package io.redisclusterplus.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Commands to one Redis, from one thread at a time. {@link Redis} sends them over a socket. */
public interface RedisCommands extends AutoCloseable {
    Address address();

    boolean speaksTls();

    /** The reply, as bytes, a number or a list of them. An error is a {@link RedisErrorException}. */
    @Nullable
    Object command(String... words) throws IOException;

    /** Sends a command whose words are bytes, or anything else as its text. */
    default @Nullable Object commandOfBytes(List<Object> words) throws IOException {
        return pipeline(List.of(words)).getFirst();
    }

    /** Sends commands together, and has an exception in place of each reply that is an error. */
    List<Object> pipelineWithErrors(List<List<Object>> commands) throws IOException;

    /** Sends commands together, and fails if one of them does. */
    default List<Object> pipeline(List<List<Object>> commands) throws IOException {
        List<Object> replies = pipelineWithErrors(commands);
        for (int i = 0; i < replies.size(); i++) {
            if (replies.get(i) instanceof Exception e) {
                throw new RedisErrorException(
                        address(), commands.get(i).getFirst().toString(), Text.reason(e));
            }
        }
        return replies;
    }

    default Info info() throws IOException {
        return info("server", "clients", "memory", "persistence", "stats", "replication", "cluster", "keyspace");
    }

    default Info info(String... sections) throws IOException {
        String[] words = Stream.concat(Stream.of("INFO"), Stream.of(sections)).toArray(String[]::new);
        return Info.parse(text(words));
    }

    default String text(String... words) throws IOException {
        return new String((byte[]) requireNonNull(command(words)), UTF_8);
    }

    default List<String> users() throws IOException {
        return Replies.texts(command("ACL", "USERS"));
    }

    /** Creates or replaces a user in one step, so that no login fails meanwhile. */
    default void define(RedisUser user) throws IOException {
        command(user.command());
    }

    /** Replaces a user's passwords, and leaves its rights as they are. */
    default void setPasswords(String user, List<String> hashes) throws IOException {
        command(Stream.concat(
                        Stream.of("ACL", "SETUSER", user, "resetpass"),
                        hashes.stream().map(hash -> "#" + hash))
                .toArray(String[]::new));
    }

    /** A setting's value, or empty when this Redis has no such setting. */
    default Optional<String> setting(String name) throws IOException {
        return Optional.ofNullable(settings(Set.of(name)).get(name));
    }

    /** The values of those of the settings that this Redis has. */
    default Map<String, String> settings(Set<String> names) throws IOException {
        String[] words =
                Stream.concat(Stream.of("CONFIG", "GET"), names.stream()).toArray(String[]::new);
        Map<String, String> values = new HashMap<>();
        Replies.pairs(requireNonNull(command(words))).forEach((name, value) -> values.put(name, Replies.text(value)));
        return values;
    }

    /** Commands that may be sent twice. */
    interface Exchange<T> {
        T run() throws IOException;
    }

    /** For a connection that Redis may have closed, as it does with one that idles. The second try connects anew. */
    default <T> T retryingOnce(Exchange<T> exchange) throws IOException {
        try {
            return exchange.run();
        } catch (IOException e) {
            return exchange.run();
        }
    }

    default void replicaOf(Address master) throws IOException {
        command("REPLICAOF", master.host(), Integer.toString(master.port()));
    }

    /**
     * Makes a replica follow that address under a new replication id, so that its next sync is a full one. It is master
     * in between, but Redis lets no client in.
     */
    default void forgetHistory(Address master) throws IOException {
        pipeline(List.of(
                List.of("REPLICAOF", "NO", "ONE"),
                List.of("REPLICAOF", master.host(), Integer.toString(master.port()))));
    }

    default void becomeMaster() throws IOException {
        command("REPLICAOF", "NO", "ONE");
    }

    /** Closes the connection. The next command connects anew. */
    @Override
    void close();
}
