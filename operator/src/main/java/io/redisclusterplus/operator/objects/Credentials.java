package io.redisclusterplus.operator.objects;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.PodContract;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A group's secrets, and the Secrets that hold them.
 *
 * @param password the clients'
 * @param token the members' and the operator's
 */
public record Credentials(String password, String token) {
    public static final String PASSWORD_KEY = "password";
    static final String TOKEN_KEY = "token";
    static final String CONFIG_KEY = "redis.conf";

    private static final SecureRandom RANDOM = new SecureRandom();

    /** Letters and digits only, so it needs no quoting in a URL or a shell. */
    public static String generate() {
        byte[] random = new byte[20];
        RANDOM.nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    /** Reads what {@link #internalSecret} wrote. */
    public static Optional<Credentials> in(Secret internal) {
        return text(internal, TOKEN_KEY)
                .flatMap(token -> passwordIn(internal).map(password -> new Credentials(password, token)));
    }

    /** Drops the byte-order mark and the line break that editors and {@code echo} add. */
    public static Optional<String> passwordIn(Secret secret) {
        return text(secret, PASSWORD_KEY)
                .map(password -> password.replaceAll("^\\x{FEFF}|[\\r\\n]+$", ""))
                .filter(password -> !password.isEmpty() && password.chars().noneMatch(c -> c == 0 || c == 0xFFFD));
    }

    private static Optional<String> text(Secret secret, String key) {
        return Optional.ofNullable(secret.getData().get(key))
                .map(value -> new String(Base64.getDecoder().decode(value), UTF_8));
    }

    public static Secret generatedSecret(Names names, String password) {
        return secret(names, names.generatedSecret(), Map.of(PASSWORD_KEY, password));
    }

    public Secret internalSecret(Names names) {
        return secret(
                names,
                names.internalSecret(),
                Map.of(PASSWORD_KEY, password, TOKEN_KEY, token, CONFIG_KEY, bootConfig(names)));
    }

    public GroupIdentity identity(Names names) {
        return new GroupIdentity(names.uid(), token);
    }

    public String passwordHash() {
        return sha256(password);
    }

    /** It holds hashes only, so no password can be read as a directive. */
    private String bootConfig(Names names) {
        return """
                port %d
                bind * -::*
                protected-mode no
                dir /data
                save ""
                rdb-del-sync-files yes
                enable-debug-command local

                # Unwritable, unreadable and no source, until the sidecar says otherwise.
                replicaof %s %d
                replica-serve-stale-data no

                # The backlog is the sign of a whole copy, so it is never dropped.
                repl-backlog-ttl 0
                # Time for a sidecar to call off a full sync that would bypass the table.
                repl-diskless-sync yes
                repl-diskless-sync-delay 5

                user default on #%s ~* &* +@all
                user %s on #%s ~* &* +@all
                """.formatted(
                        PodContract.REDIS_PORT,
                        PodContract.NOWHERE.host(),
                        PodContract.NOWHERE.port(),
                        passwordHash(),
                        identity(names).redisUser(),
                        sha256(token));
    }

    private static Secret secret(Names names, String name, Map<String, String> values) {
        Map<String, String> data = new TreeMap<>(values);
        data.replaceAll((key, value) -> Base64.getEncoder().encodeToString(value.getBytes(UTF_8)));
        return new SecretBuilder()
                .withMetadata(names.metadata(name))
                .withType("Opaque")
                .withData(data)
                .build();
    }

    static String sha256(String text) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java runtime has SHA-256", e);
        }
    }

    @Override
    public String toString() {
        return "credentials";
    }
}
