package io.redisclusterplus.testkit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A gofakes3 process with one bucket, whose objects are plain files that a test can read and damage. */
public final class S3Server implements AutoCloseable {
    public static final String BUCKET = "backups";

    private final Path folder = Files.createTempDirectory("rcp-s3");
    private final int port = Ports.free();
    private final String host;
    private final Process process;

    /** Listens on loopback. */
    public S3Server() throws IOException {
        this(new ProcessBuilder(new ArrayList<>()), "127.0.0.1");
    }

    /** {@code under} is a command to run it under, which gives it the address {@code host}. */
    public S3Server(ProcessBuilder under, String host) throws IOException {
        this.host = host;
        Path log = folder.resolve("log");
        List<String> command = new ArrayList<>(under.command());
        command.addAll(List.of(program(), "-host", host + ":" + port, "-backend", "fs", "-fs.create"));
        command.addAll(List.of("-fs.path", folder.resolve("store").toString(), "-initialbucket", BUCKET));
        Process started = under.command(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        process = started;
        Eventually.holds(
                "gofakes3 to listen",
                () -> !started.isAlive() || Files.readString(log).contains("using port"));
        if (!started.isAlive()) {
            throw new IllegalStateException("gofakes3 did not start:\n" + Files.readString(log));
        }
    }

    /** It is built from its Go module the first time. */
    public static boolean isAvailable() {
        return Commands.find("go").isPresent();
    }

    private static String program() {
        return Commands.installed("e2e/s3/install", List.of()).toString();
    }

    public int port() {
        return port;
    }

    public String endpoint() {
        return "http://" + host + ":" + port;
    }

    /** The folder of the bucket's objects. */
    public Path objects() {
        return folder.resolve("store/buckets/" + BUCKET);
    }

    @Override
    public void close() {
        Commands.kill(process);
        Commands.run("rm", "-rf", folder.toString());
    }
}
