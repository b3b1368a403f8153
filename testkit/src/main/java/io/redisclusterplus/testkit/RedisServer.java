package io.redisclusterplus.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Jedis;

/** A real Redis process, on loopback unless its settings say otherwise. */
public final class RedisServer implements AutoCloseable {
    private final List<String> command = new ArrayList<>();
    private final Path folder;
    private final String host;
    private final int port;
    private final @Nullable String password;
    private final @Nullable Path certificates;
    private Process process;

    private RedisServer(Launch launch) throws IOException {
        folder = Files.createTempDirectory("rcp-redis");
        host = launch.host();
        port = Ports.free();
        password = launch.password();

        command.addAll(launch.prefix());
        command.addAll(List.of(launch.program().toString(), "--port", Integer.toString(port), "--bind", host));
        command.addAll(List.of("--save", "", "--enable-debug-command", "yes", "--protected-mode", "no"));
        if (password != null) {
            // Valkey 8.1.1 does not escape the quotes in an argument, so this one comes quoted already.
            command.add(
                    "--requirepass \"" + HexFormat.of().withPrefix("\\x").formatHex(password.getBytes(UTF_8)) + "\"");
        }
        int certificate = launch.settings().indexOf("--tls-cert-file");
        certificates = certificate < 0
                ? null
                : Path.of(launch.settings().get(certificate + 1)).getParent();
        if (certificates != null) {
            command.addAll(List.of("--port", "0", "--tls-port", Integer.toString(port)));
        }
        command.addAll(launch.settings());
        process = spawn();
    }

    /**
     * How to start one.
     *
     * @param prefix a command to run it under, such as {@code ip netns exec NAME}
     * @param settings arguments such as {@code --maxmemory 10mb}
     */
    public record Launch(
            Path program,
            List<String> prefix,
            String host,
            @Nullable String password,
            List<String> settings) {
        public RedisServer start() {
            try {
                return new RedisServer(this);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    public static RedisServer start(String... settings) {
        return withPassword(null, settings);
    }

    public static RedisServer of(Engine engine, String... settings) {
        return new Launch(engine.program(), List.of(), "127.0.0.1", null, List.of(settings)).start();
    }

    public static RedisServer withPassword(@Nullable String password, String... settings) {
        return new Launch(redis(), List.of(), "127.0.0.1", password, List.of(settings)).start();
    }

    /** The settings, with those that make it speak only TLS, from a folder of {@link TestCertificates}. */
    public static String[] overTls(Path folder, String... settings) {
        Engine.assumeTls();
        return Stream.concat(
                        Stream.of(
                                "--tls-cert-file",
                                folder + "/tls.crt",
                                "--tls-key-file",
                                folder + "/tls.key",
                                "--tls-ca-cert-file",
                                folder + "/ca.crt",
                                "--tls-auth-clients",
                                "no",
                                "--tls-replication",
                                "yes"),
                        Stream.of(settings))
                .toArray(String[]::new);
    }

    /** Its working folder, where it saves. */
    public Path folder() {
        return folder;
    }

    /** The engine that tests run on. */
    public static Path redis() {
        return Engine.current().program();
    }

    private Process spawn() throws IOException {
        Path log = folder.resolve("log");
        Process started = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Eventually.holds("Redis to start", () -> {
            if (!started.isAlive()) {
                throw new IllegalStateException("Redis did not start:\n" + log());
            }
            return log().contains("Ready to accept");
        });
        return started;
    }

    public String address() {
        return host + ":" + port;
    }

    public int port() {
        return port;
    }

    public long pid() {
        return process.pid();
    }

    public Freeze freeze() {
        return Freeze.of(List.of(process.toHandle()));
    }

    /** A new connection, for the caller to close. */
    public Jedis connect() {
        return certificates == null
                ? Clients.connect(host, port, password)
                : Clients.connect(host, port, password, certificates);
    }

    public <T> T ask(Function<Jedis, T> question) {
        try (Jedis jedis = connect()) {
            return question.apply(jedis);
        }
    }

    public void run(Consumer<Jedis> commands) {
        try (Jedis jedis = connect()) {
            commands.accept(jedis);
        }
    }

    public String info(String field) {
        return ask(jedis -> Clients.info(jedis, field));
    }

    public long count(String field) {
        return Long.parseLong(info(field));
    }

    public String setting(String name) {
        return ask(jedis -> requireNonNull(jedis.configGet(name).get(name)));
    }

    public String digest() {
        return ask(Clients::digest);
    }

    /** Waits until this replica has all that {@code master} has now. */
    public void awaitCaughtUpWith(RedisServer master) {
        long offset = master.count("master_repl_offset");
        Eventually.waiting(address() + " to catch up")
                .until(() -> info("master_link_status").equals("up")
                        && info("master_replid").equals(master.info("master_replid"))
                        && count("slave_repl_offset") >= offset);
    }

    public String log() {
        try {
            return Files.readString(folder.resolve("log"), ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Ends it as a crash would, with its fork. */
    public void kill() {
        Commands.kill(process);
    }

    /** Crashes it, and starts it again on the same port, with no data but what it had saved. */
    public void restart(String... moreSettings) throws IOException {
        kill();
        command.addAll(List.of(moreSettings));
        process = spawn();
    }

    @Override
    public void close() {
        kill();
        Commands.run("rm", "-rf", folder.toString());
    }
}
