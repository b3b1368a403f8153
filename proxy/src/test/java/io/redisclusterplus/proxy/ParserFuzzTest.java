package io.redisclusterplus.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.testkit.Fuzzer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever the bytes, a parser fails only in the way that it declares, and ends the same wherever they are cut. */
class ParserFuzzTest {
    private static final String PARSERS = "io.redisclusterplus.proxy.resp.**";

    @TempDir
    Path folder;

    @Test
    void requests() throws IOException {
        Fuzzer.run(
                Requests.class,
                PARSERS,
                examples(
                        Client.array("SET", "k", "a\r\nb") + "*0\r\n" + Client.array("GET", ""),
                        "ECHO \"a\\x41\\n\" 'b\\'c'\r\nPING\n"),
                folder);
    }

    @Test
    void replies() throws IOException {
        Fuzzer.run(
                Replies.class,
                PARSERS,
                examples(
                        "*3\r\n$1\r\na\r\n:-5\r\n$-1\r\n+OK\r\n",
                        "%1\r\n=7\r\ntxt:abc\r\n~1\r\n_\r\n",
                        "|1\r\n,1.5\r\n#t\r\n>1\r\n!1\r\ne\r\n-ERR x\r\n"),
                folder);
    }

    private static List<byte[]> examples(String... texts) {
        return Stream.of(texts).map(text -> text.getBytes(ISO_8859_1)).toList();
    }

    private static void sameInPieces(byte[] input, Function<List<String>, List<String>> parser) {
        String whole = new String(input, ISO_8859_1);
        int cut = Math.floorMod(whole.hashCode(), whole.length() + 1);
        assertThat(parser.apply(List.of(whole.substring(0, cut), whole.substring(cut))))
                .isEqualTo(parser.apply(List.of(whole)));
    }

    /** {@link FramingTest#requests} also checks that each command is passed on in its one proper encoding. */
    public static final class Requests {
        public static void fuzzerTestOneInput(byte[] input) {
            sameInPieces(input, FramingTest::requests);
        }
    }

    /** Each reply that is found must decode. */
    public static final class Replies {
        public static void fuzzerTestOneInput(byte[] input) {
            sameInPieces(input, pieces -> {
                try {
                    List<String> found = FramingTest.replies(pieces);
                    found.forEach(reply -> decode(Reply.raw(reply)));
                    return found;
                } catch (IllegalStateException notResp) {
                    return List.of(notResp.getMessage());
                }
            });
        }

        private static void decode(Reply reply) {
            reply.mayMeanNoSuchKey();
            assertThat(reply.text()).hasSizeLessThan(reply.length());
            reply.elements().forEach(Replies::decode);
        }
    }
}
