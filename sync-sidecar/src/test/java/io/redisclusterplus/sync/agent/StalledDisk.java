package io.redisclusterplus.sync.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** Stalls a Redis as a slow disk does: in the write to its AOF, between serving its timeouts and its next read. */
final class StalledDisk {
    /** The vote began before the stall did, so only a stall that goes on for this much more is the longer. */
    static final Duration BEYOND_THE_LEASE = Duration.ofSeconds(2);

    /** More than a pipe holds. */
    private static final int VALUE_BYTES = 2 << 20;

    private StalledDisk() {}

    /** Returns once Redis is stalled. It goes on when the result is closed. */
    static AutoCloseable of(RedisServer redis) throws IOException {
        Path aof =
                Files.createDirectory(redis.folder().resolve("appendonlydir")).resolve("temp-appendonly.aof.incr");
        Commands.run("mkfifo", aof.toString());
        RandomAccessFile pipe = new RandomAccessFile(aof.toFile(), "rw");
        // While its first rewrite goes on, Redis appends to that file. The delay keeps the rewrite going.
        redis.run(jedis ->
                jedis.configSet(Map.of("rdb-key-save-delay", "600000000", "appendfsync", "no", "appendonly", "yes")));
        Socket writer = new Socket("127.0.0.1", redis.port());
        writer.getOutputStream()
                .write(("AUTH password\r\n*3\r\n$3\r\nSET\r\n$3\r\nbig\r\n$" + VALUE_BYTES + "\r\n"
                                + "x".repeat(VALUE_BYTES) + "\r\n")
                        .getBytes(UTF_8));
        pipe.readFully(new byte[1024]);
        return () -> {
            // This reader lasts until Redis ends, and with it the pipe's last writer.
            InputStream rest = Files.newInputStream(aof);
            Thread.ofPlatform().daemon().start(() -> discard(rest));
            pipe.close();
            writer.close();
        };
    }

    private static void discard(InputStream pipe) {
        try (pipe) {
            pipe.transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
