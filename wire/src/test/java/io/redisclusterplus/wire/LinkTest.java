package io.redisclusterplus.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class LinkTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    @AutoClose
    private final ServerSocketChannel listener =
            ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));

    private final Address address = Address.of((InetSocketAddress) listener.getLocalAddress());

    LinkTest() throws IOException {}

    private interface Script {
        void play(Connection connection) throws IOException;
    }

    private CompletableFuture<Void> server(Script script) {
        return CompletableFuture.runAsync(() -> {
            try (Connection connection = Connection.accepted("the client", listener.accept(), TIMEOUT)) {
                script.play(connection);
            } catch (IOException e) {
                throw new CompletionException(e);
            }
        });
    }

    private Link open(String secret) throws IOException {
        return Link.open("the server", address, secret, TIMEOUT);
    }

    @Test
    void membersExchangeRecordsAndSkipFieldsOfLaterReleases() throws IOException {
        record Inquiry(String podUid, int addedLater) {}
        server(connection -> {
            Link link = Link.accept(connection, "s");
            link.send(new Inquiry(link.receive().as(Inquiry.class).podUid() + " é\n", 7));
        });
        try (Link link = open("s")) {
            var answer = link.ask(new Inquiry("pod", 0), io.redisclusterplus.wire.Inquiry.class);
            assertThat(answer.podUid()).isEqualTo("pod é\n");
        }
    }

    @Test
    void aRecordThatIsRenamedKeepsItsNameOnTheLink() throws IOException {
        @MessageName("Inquiry")
        record Renamed(String podUid) {}
        server(connection -> Link.accept(connection, "s").send(new Renamed("pod")));

        try (Link link = open("s")) {
            assertThat(link.receive().as(Inquiry.class)).isEqualTo(new Inquiry("pod"));
        }
    }

    @Test
    void bothEndsRefuseAnotherSecret() {
        var served = server(connection -> Link.accept(connection, "ours"));
        assertThatThrownBy(() -> open("theirs")).isInstanceOf(WrongSecretException.class);
        assertThatThrownBy(served::join).hasCauseInstanceOf(WrongSecretException.class);
    }

    @Test
    void aServerThatEchoesTheClientsProofIsRefused() {
        server(connection -> {
            connection.write(connection.read(20));
            connection.write(connection.read(32));
        });
        assertThatThrownBy(() -> open("s")).isInstanceOf(WrongSecretException.class);
    }

    @Test
    void anotherProgramIsNamedAsSuch() {
        server(connection -> {
            connection.read(20);
            connection.write("-ERR unknown command\r\n".getBytes(UTF_8));
        });
        assertThatThrownBy(() -> open("s")).hasMessageContaining("is not an rcp-sync");
    }

    @Test
    void anOversizedMessageIsRefusedBeforeItIsRead() throws IOException {
        var served = server(connection -> Link.accept(connection, "s").receive());
        try (Link link = open("s")) {
            link.connection().write(ByteBuffer.allocate(4).putInt(0, Link.MAX_MESSAGE_BYTES + 1));
            assertThatThrownBy(served::join).hasMessageContaining("the limit is 1 MiB");
        }
    }

    @Test
    void aRefusalArrivesWithItsReason() throws IOException {
        server(connection -> Link.accept(connection, "s").refuse("not today"));
        try (Link link = open("s")) {
            assertThatThrownBy(() -> link.receive().as(Inquiry.class))
                    .isInstanceOf(RefusedException.class)
                    .hasMessage("not today");
        }
    }

    @Test
    void silenceEndsInAnError() {
        assertThatThrownBy(() -> Link.open("the server", address, "s", Duration.ofMillis(100)))
                .hasMessageContaining("was silent for 0.1 s");
    }
}
