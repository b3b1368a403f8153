package io.redisclusterplus.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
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
        return new RedisUser(name, List.of(hash(password)), List.of(rules.split(" ")));
    }

    public static String hash(String text) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java runtime has SHA-256", e);
        }
    }

    /** Its name, and the words that make it what it should be, whatever it was. */
    public List<String> definition() {
        return Stream.of(Stream.of(name, "reset", "on"), hashes.stream().map(hash -> "#" + hash), rules.stream())
                .flatMap(words -> words)
                .toList();
    }
}
