package io.redisclusterplus.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Connection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RespLinesTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final List<String> PIECES = List.of(
            "*",
            "$",
            "1",
            "2",
            "33",
            "-1",
            "4097",
            "99999999999",
            "\r\n",
            "\r\n",
            "\n",
            "PSYNC",
            "x".repeat(5000),
            "\u0000");

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void anyBytesGiveACommandWithinTheLimitsOrAnError(int seed) throws IOException {
        Random random = new Random(seed);
        try (ServerSocketChannel listener =
                ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            Address address = Address.of((InetSocketAddress) listener.getLocalAddress());
            for (int i = 0; i < 500; i++) {
                String text = (i % 2 == 0 ? "*1\r\n$" : "*")
                        + random.ints(8, 0, PIECES.size()).mapToObj(PIECES::get).collect(Collectors.joining());
                try (Connection sender = Connection.open("the reader", address, PATIENCE)) {
                    sender.write(text.getBytes(UTF_8));
                }
                try (Connection reader = Connection.accepted("the sender", listener.accept(), PATIENCE)) {
                    assertThat(new RespLines(reader, address).readCommand())
                            .hasSizeLessThanOrEqualTo(32)
                            .allMatch(word -> word.length() <= 4096);
                } catch (IOException e) {
                    assertThat(e)
                            .as("seed %d", seed)
                            .hasMessageMatching(
                                    ".*(closed the connection|does not speak Redis's protocol|longer than 4096 bytes)");
                }
            }
        }
    }
}
