package io.redisclusterplus.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.ProtocolException;
import io.redisclusterplus.proxy.resp.ReplyScanner;
import io.redisclusterplus.proxy.resp.RequestReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The two parsers, on seeded streams that are cut at every byte. */
class FramingTest {
    private static final int SEEDS = 60;

    private static String text(Random random, String alphabet, int longest) {
        return random.ints(random.nextInt(longest + 1), 0, alphabet.length())
                .mapToObj(i -> alphabet.substring(i, i + 1))
                .collect(Collectors.joining());
    }

    private static String binary(Random random) {
        return text(random, "\r\n$*-0123 a\0\377", 24);
    }

    private static ByteBuf buffer(String bytes) {
        return Unpooled.wrappedBuffer(bytes.getBytes(ISO_8859_1));
    }

    /** The stream in two pieces for each cut, and then in single bytes. */
    private static Stream<List<String>> cuts(String stream) {
        return Stream.concat(
                IntStream.range(1, stream.length())
                        .mapToObj(at -> List.of(stream.substring(0, at), stream.substring(at))),
                Stream.of(List.of(stream.split(""))));
    }

    /** Each command as it would go to a server, and then the error if there is one. */
    static List<String> requests(List<String> pieces) {
        RequestReader reader = new RequestReader();
        reader.treatAsGuest(false);
        List<ByteBuf> buffers = new ArrayList<>();
        List<String> found = new ArrayList<>();
        try {
            for (String piece : pieces) {
                buffers.add(buffer(piece));
                reader.add(buffers.getLast());
                for (Command command; (command = reader.next()) != null; ) {
                    found.add(command.bytes().toString(command.start(), command.length(), ISO_8859_1));
                    assertThat(Client.array(command.words().toArray(String[]::new)))
                            .isEqualTo(found.getLast());
                }
            }
        } catch (ProtocolException e) {
            found.add(e.getMessage());
        }
        reader.discard();
        assertThat(buffers).allMatch(buffer -> buffer.refCnt() == 0 || buffer.capacity() == 0);
        return found;
    }

    @Test
    void requestsAreTheSameWhereverTheStreamIsCut() {
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            StringBuilder stream = new StringBuilder();
            List<String> expected = new ArrayList<>();
            for (int i = 0; i < 6; i++) {
                boolean inline = random.nextInt(3) == 0;
                String[] words = Stream.generate(() -> inline ? "w" + text(random, "ab$*1", 5) : binary(random))
                        .limit(random.nextInt(1, 12))
                        .toArray(String[]::new);
                expected.add(Client.array(words));
                stream.append(List.of("", "", "\r\n", "*0\r\n", "*-1\r\n").get(random.nextInt(5)));
                stream.append(inline ? String.join("  ", words) + text(random, "\r", 1) + "\n" : expected.getLast());
            }
            String name = "seed " + seed;
            cuts(stream.toString())
                    .forEach(pieces -> assertThat(requests(pieces)).as(name).isEqualTo(expected));
        }
    }

    @Test
    void aDamagedStreamEndsTheSameWayWhereverItIsCut() {
        int refused = 0;
        for (int seed = 0; seed < 5 * SEEDS; seed++) {
            Random random = new Random(seed);
            StringBuilder stream = new StringBuilder(
                    Client.array("SET", binary(random), binary(random)).repeat(2));
            stream.setCharAt(random.nextInt(stream.length()), "\r\n$*-09x\"".charAt(random.nextInt(9)));
            List<String> whole = requests(List.of(stream.toString()));
            refused += whole.toString().contains("Protocol error") ? 1 : 0;
            String name = "seed " + seed;
            cuts(stream.toString())
                    .forEach(pieces -> assertThat(requests(pieces)).as(name).isEqualTo(whole));
        }
        assertThat(refused).isGreaterThan(SEEDS);
    }

    private static String reply(Random random, int depth) {
        String bytes = binary(random);
        int size = random.nextInt(4);
        IntFunction<String> some = count ->
                Stream.generate(() -> reply(random, depth + 1)).limit(count).collect(Collectors.joining());
        return switch (random.nextInt(depth < 3 ? 10 : 6)) {
            case 0, 1 -> Client.bulk(bytes);
            case 2 -> "+-".charAt(size % 2) + text(random, "$*-19 a", 30) + "\r\n";
            case 3 -> ":,(".charAt(size % 3) + Long.toString(random.nextLong()) + "\r\n";
            case 4 -> List.of("$-1\r\n", "*-1\r\n", "_\r\n", "#t\r\n").get(size);
            case 5 -> "=!".charAt(size % 2) + Client.bulk("txt:" + bytes).substring(1);
            case 6 -> "%" + size + "\r\n" + some.apply(2 * size);
            case 7 -> "|" + size + "\r\n" + some.apply(2 * size + 1);
            default -> "*~>".charAt(random.nextInt(3)) + (size + "\r\n") + some.apply(size);
        };
    }

    @Test
    void repliesEndAtTheSamePlacesWhereverTheStreamIsCut() {
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            List<String> expected =
                    Stream.generate(() -> reply(random, 0)).limit(5).toList();
            String name = "seed " + seed;
            cuts(String.join("", expected))
                    .forEach(pieces -> assertThat(replies(pieces)).as(name).isEqualTo(expected));
        }
    }

    static List<String> replies(List<String> pieces) {
        ReplyScanner scanner = new ReplyScanner();
        List<String> found = new ArrayList<>();
        String begun = "";
        for (String piece : pieces) {
            int at = 0;
            for (int end;
                    at < piece.length() && (end = scanner.scan(buffer(piece), at, piece.length())) >= 0;
                    at = end) {
                found.add(begun + piece.substring(at, end));
                begun = "";
            }
            begun += piece.substring(at);
        }
        return found;
    }
}
