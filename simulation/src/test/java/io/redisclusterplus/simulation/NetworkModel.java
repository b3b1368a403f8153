package io.redisclusterplus.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RawConnection;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.redis.RedisUnreachableException;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** One party's way to every Redis. Its calls block in simulated time, and fail as those over sockets do. */
record NetworkModel(World world, Host from) implements RedisConnector {
    private static final Duration LOOK_EVERY = Duration.ofMillis(Scheduler.STEP_MILLIS);

    @Override
    public RedisCommands commands(Address address, Supplier<Login> login, Duration timeout) {
        return new LoggedIn(address, login, timeout);
    }

    @Override
    public RawConnection open(String what, Address address, Login login, Duration timeout) throws IOException {
        return new Raw(address, timeout);
    }

    private final class Raw implements RawConnection {
        private final Address address;
        private final Duration timeout;
        private final ConnectionModel connection;

        Raw(Address address, Duration timeout) throws IOException {
            this.address = address;
            this.timeout = timeout;
            if (address.equals(PodContract.NOWHERE)) {
                throw new ConnectException("Connection refused");
            }
            Host host = await(() -> Optional.ofNullable(world.hostAt(from, address))
                    .filter(it -> world.reaches(from, it))
                    .orElse(null));
            if (host.redis.dead) {
                throw new ConnectException("Connection refused");
            }
            connection = new ConnectionModel(world, from, host.redis);
        }

        private interface Look<T> {
            T get() throws IOException;
        }

        private <T> T await(Look<T> look) throws IOException {
            Deadline deadline = world.scheduler.in(timeout);
            for (T found = look.get(); ; found = look.get()) {
                if (found != null) {
                    return found;
                }
                if (deadline.passed()) {
                    throw new SocketTimeoutException("timed out");
                }
                world.scheduler.sleep(LOOK_EVERY);
            }
        }

        Object reply(String command) throws IOException {
            Object reply = await(connection::poll);
            if (reply instanceof ConnectionModel.Refusal(String text)) {
                throw new RedisErrorException(address, command, text);
            }
            return reply;
        }

        @Override
        public String ask(String... words) throws IOException {
            send(List.<String[]>of(words));
            return answer(words[0]);
        }

        @Override
        public void send(List<String[]> commands) {
            connection.send(commands);
        }

        @Override
        public String answer(String command) throws IOException {
            Object reply = reply(command);
            return reply instanceof Long number ? ":" + number : reply.toString();
        }

        @Override
        public boolean answersWithin(Duration time) throws IOException {
            for (Deadline deadline = world.scheduler.in(time);
                    !connection.hasReply();
                    world.scheduler.sleep(LOOK_EVERY)) {
                if (deadline.passed()) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public void checkOpen() throws IOException {
            connection.poll();
        }

        @Override
        public void close() {
            connection.close();
        }
    }

    private final class LoggedIn implements RedisCommands {
        private final Address address;
        private final Supplier<Login> login;
        private final Duration timeout;
        private Raw open;

        LoggedIn(Address address, Supplier<Login> login, Duration timeout) {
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
            return false;
        }

        @Override
        public Object command(String... words) throws IOException {
            Object reply = exchange(List.<String[]>of(words)).getFirst();
            if (reply instanceof IOException refusal) {
                throw new RedisErrorException(address, words[0], refusal.getMessage());
            }
            return reply;
        }

        private List<Object> exchange(List<String[]> commands) throws IOException {
            try {
                if (open == null) {
                    logIn();
                }
                open.send(commands);
                List<Object> replies = new ArrayList<>();
                while (replies.size() < commands.size()) {
                    replies.add(asOnTheWire(open.await(open.connection::poll)));
                }
                return replies;
            } catch (RedisErrorException e) {
                throw e;
            } catch (IOException e) {
                close();
                throw new RedisUnreachableException(address, e);
            }
        }

        private void logIn() throws IOException {
            Raw fresh = new Raw(address, timeout);
            Login as = login.get();
            try {
                if (!as.password().isEmpty()) {
                    fresh.ask("AUTH", as.user(), as.password());
                }
            } catch (IOException e) {
                fresh.close();
                throw e;
            }
            open = fresh;
        }

        private static Object asOnTheWire(Object reply) {
            return switch (reply) {
                case null -> null;
                case Long number -> number;
                case ConnectionModel.Refusal(String text) -> new IOException(text);
                case List<?> list -> list.stream().map(LoggedIn::asOnTheWire).toList();
                default -> reply.toString().getBytes(UTF_8);
            };
        }

        @Override
        public List<Object> pipelineWithErrors(List<List<Object>> commands) throws IOException {
            return exchange(commands.stream()
                    .map(words -> words.stream()
                            .map(word -> word instanceof byte[] bytes ? new String(bytes, UTF_8) : word.toString())
                            .toArray(String[]::new))
                    .toList());
        }

        @Override
        public void close() {
            if (open != null) {
                open.close();
                open = null;
            }
        }
    }
}
