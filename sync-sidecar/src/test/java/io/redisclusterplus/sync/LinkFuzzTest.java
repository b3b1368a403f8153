package io.redisclusterplus.sync;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.api.BugDetectors;
import com.google.gson.Gson;
import io.redisclusterplus.sync.fill.transport.Subscribe;
import io.redisclusterplus.sync.fill.wave.Directions;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.sync.fill.wave.JoinerProgress;
import io.redisclusterplus.testkit.Fuzzer;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.BackupLoad;
import io.redisclusterplus.wire.Connection;
import io.redisclusterplus.wire.Inquiry;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.TransportPolicy;
import io.redisclusterplus.wire.Watch;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever comes over the link, reading it ends in a message or in an {@link IOException}. */
class LinkFuzzTest {
    private static final String PARSERS = "io.redisclusterplus.wire.**:com.google.gson.**";
    private static final List<Class<? extends Record>> MESSAGES = List.of(
            Assignment.class,
            MemberReport.class,
            Inquiry.class,
            Watch.class,
            OperatorKey.Proof.class,
            BackupLoad.class,
            Join.class,
            Subscribe.class,
            Directions.class,
            JoinerProgress.class);

    @TempDir
    Path folder;

    @Test
    void handshakesAndMessages() throws IOException {
        Assignment assignment = Assignment.to(
                        "pod",
                        1,
                        new Assignment.Tuning(TransportPolicy.AUTO, 10, List.of(), Map.of("hz", "1"), null, null))
                .master(new Assignment.Master(new Address("a", 1), new Address("b", 2), "run", 1, null))
                .build();
        List<byte[]> examples = Stream.of(
                        "Assignment " + new Gson().toJson(assignment),
                        "Inquiry {\"podUid\":\"\\u00e9\"}",
                        "Refusal {\"reason\":\"no\"}",
                        "Join {}",
                        "MemberReport {\"health\":\"STEADY\",\"vitals\":{\"epoch\":1}}")
                .map(text -> text.getBytes(UTF_8))
                .map(text -> ByteBuffer.allocate(4 + text.length)
                        .putInt(text.length)
                        .put(text)
                        .array())
                .collect(Collectors.toCollection(ArrayList::new));
        examples.add(("RCP\1" + "n".repeat(15) + "\n" + "p".repeat(32)).getBytes(UTF_8));
        Fuzzer.run(Target.class, PARSERS, examples, folder, 4000);
    }

    /** It sends each input over loopback: as a stranger's greeting, and then as a member's messages. */
    public static final class Target {
        private static final Duration PATIENCE = Duration.ofSeconds(60);
        private static final ExecutorService PEER =
                Executors.newSingleThreadExecutor(Thread.ofPlatform().daemon().factory());
        private static ServerSocketChannel listener;

        public static void fuzzerInitialize() throws IOException {
            listener = ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            listener.socket().setSoTimeout((int) PATIENCE.toMillis());
            // Jazzer takes any other connection for a finding.
            BugDetectors.allowNetworkConnections(
                    (host, port) -> port == listener.socket().getLocalPort());
        }

        public static void fuzzerTestOneInput(byte[] input) throws Exception {
            try (SocketChannel stranger = SocketChannel.open(listener.getLocalAddress());
                    Connection connection = accept()) {
                stranger.write(ByteBuffer.wrap(input));
                stranger.shutdownOutput();
                assertThatThrownBy(() -> Link.accept(connection, "secret")).isInstanceOf(IOException.class);
            }
            Future<?> member = PEER.submit(() -> {
                try (Link link = Link.open(
                        "the server", Address.of((InetSocketAddress) listener.getLocalAddress()), "secret", PATIENCE)) {
                    link.connection().write(input);
                }
                return null;
            });
            try (Connection connection = accept()) {
                Link link = Link.accept(connection, "secret");
                member.get();
                assertThatThrownBy(() -> readAll(link))
                        .isInstanceOf(IOException.class)
                        .hasMessageNotContaining("was silent");
            }
        }

        private static Connection accept() throws IOException {
            SocketChannel channel = listener.socket().accept().getChannel();
            // Thousands of ports would otherwise stay in use for a minute.
            channel.setOption(StandardSocketOptions.SO_LINGER, 0);
            return Connection.accepted("the peer", channel, PATIENCE);
        }

        private static void readAll(Link link) throws IOException {
            while (true) {
                Link.Message message = link.receive();
                message.as(MESSAGES.stream().filter(message::is).findFirst().orElse(Inquiry.class));
            }
        }
    }
}
