package io.redisclusterplus.wire;

import java.util.List;
import java.util.stream.Stream;

/**
 * A Redis ACL user. Passwords travel and are stored only as hashes.
 *
 * @param hashes the SHA-256 of each password that it may log in with
 * @param rules each is one argument of {@code ACL SETUSER}
 */
public record RedisUser(String name, List<String> hashes, List<String> rules) {
    /** Starts the name of every user that the product itself logs in as. */
    public static final String OWN_PREFIX = "rcp-";

    public static RedisUser withPassword(String name, String password, String rules) {
        return new RedisUser(name, List.of(Sha256.of(password)), List.of(rules.split(" ")));
    }

    public RedisUser withHashes(List<String> others) {
        return new RedisUser(name, others, rules);
    }

    /** The command that gives it its {@link #definition}. */
    public String[] command() {
        return Stream.concat(Stream.of("ACL", "SETUSER"), definition().stream()).toArray(String[]::new);
    }

    /** Its name, and the words that make it what it should be, whatever it was. */
    public List<String> definition() {
        return Stream.of(Stream.of(name, "reset", "on"), hashes.stream().map(hash -> "#" + hash), rules.stream())
                .flatMap(words -> words)
                .toList();
    }
}
