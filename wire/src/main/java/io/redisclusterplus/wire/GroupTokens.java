package io.redisclusterplus.wire;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The tokens that a group's members accept, as the operator writes them into the file {@link PodContract#TOKENS}. There
 * are two while the token is rotated. Each line is {@code token TEXT} or {@code member ADDRESS}.
 *
 * @param accepted the first is the one to log in with
 * @param members when a rotation ends, the addresses whose connections stay open
 */
public record GroupTokens(List<String> accepted, List<String> members) {
    private static final String TOKEN = "token ";
    private static final String MEMBER = "member ";

    public static GroupTokens of(String... accepted) {
        return new GroupTokens(List.of(accepted), List.of());
    }

    /** Reads the file of tokens. The result is empty if the file names no token. */
    public static Optional<GroupTokens> parse(String text) {
        return Optional.of(new GroupTokens(values(text, TOKEN), values(text, MEMBER)))
                .filter(tokens -> !tokens.accepted.isEmpty());
    }

    private static List<String> values(String text, String prefix) {
        return text.lines()
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.substring(prefix.length()))
                .toList();
    }

    public String text() {
        return Stream.concat(
                        accepted.stream().map(token -> TOKEN + token),
                        members.stream().map(address -> MEMBER + address))
                .collect(Collectors.joining("\n", "", "\n"));
    }

    public String inUse() {
        return accepted.getFirst();
    }

    /** A hash by which a member says which tokens it has, without giving them away. */
    public String digest() {
        return Sha256.of("digest:" + accepted).substring(0, 16);
    }

    /** The hash of each password that one of the product's own users may log in with. */
    public List<String> hashesOf(String user) {
        return accepted.stream()
                .map(token -> Sha256.of(new GroupIdentity("", token).passwordOf(user)))
                .toList();
    }

    @Override
    public String toString() {
        return "tokens " + digest();
    }
}
