package io.redisclusterplus.operator.objects;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.GroupTokens;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.Passwords;
import io.redisclusterplus.wire.PodContract;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A group's secrets, by their keys in the Secret NAME-internal. What users supply is copied there once it has been
 * checked, so a Secret of theirs that goes bad stops no pod.
 */
public record Credentials(Map<String, String> files) {

    public static final String TOKEN_KEY = "token";
    public static final String REPLICATION_PASSWORD_KEY = "replication-password";
    public static final String PROXY_PASSWORD_KEY = "proxy-password";
    public static final String CLIENT_CERTIFICATES_KEY = "tls-auth-clients";
    static final String CREATED_AT_KEY = "created-at";
    static final String CONFIG_KEY = "redis.conf";

    /** What a sidecar gets. */
    static final List<String> SIDECAR_KEYS = List.of(
            TOKEN_KEY,
            PodContract.TOKENS,
            PodContract.OPERATOR_PUBLIC_KEY,
            PodContract.IMPORT_USER,
            PodContract.IMPORT_PASSWORD,
            PodContract.IMPORT_AUTHORITY);

    private static final String OPERATOR_KEY = "operator.key";
    private static final String HASHES_KEY = "password-hashes";
    private static final SecureRandom RANDOM = new SecureRandom();

    /** Letters and digits only, so it needs no quoting in a URL or a shell. */
    public static String generate() {
        byte[] random = new byte[20];
        RANDOM.nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    /** Reads what {@link #internalSecret} wrote. */
    public static Optional<Credentials> in(Secret internal) {
        return Optional.of(new Credentials(textsIn(internal))).filter(found -> found.files.containsKey(TOKEN_KEY));
    }

    public static Map<String, String> textsIn(Secret secret) {
        Map<String, String> texts = new TreeMap<>(secret.getData());
        texts.replaceAll((key, value) -> new String(Base64.getDecoder().decode(value), UTF_8));
        return texts;
    }

    /** A password or the like that a user stored, if it is text. */
    public static Optional<String> typedIn(Secret secret, String key) {
        return Optional.ofNullable(secret.getData().get(key))
                .map(value -> Passwords.decode(Base64.getDecoder().decode(value)))
                .filter(password -> !password.isEmpty() && password.chars().noneMatch(c -> c == 0 || c == 0xFFFD));
    }

    /** With a token and an operator's key, made now if it has none. */
    public Credentials withOwnKeys() {
        Map<String, String> next = new TreeMap<>(files);
        next.computeIfAbsent(TOKEN_KEY, key -> generate());
        next.put(PodContract.TOKENS, new Credentials(next).tokens().text());
        if (!next.containsKey(OPERATOR_KEY)) {
            OperatorKey key = OperatorKey.generate();
            next.put(OPERATOR_KEY, key.privateKey());
            next.put(PodContract.OPERATOR_PUBLIC_KEY, key.publicKey());
        }
        SIDECAR_KEYS.forEach(key -> next.putIfAbsent(key, ""));
        return new Credentials(next);
    }

    public Credentials with(Map<String, String> changed) {
        Map<String, String> next = new TreeMap<>(files);
        next.putAll(changed);
        return new Credentials(next);
    }

    public Credentials with(AcceptedPasswords passwords) {
        return with(Map.of(HASHES_KEY, passwords.text()));
    }

    public Credentials without(String key) {
        Map<String, String> next = new TreeMap<>(files);
        next.remove(key);
        return new Credentials(next);
    }

    /** The tokens that members have. The one under {@link #TOKEN_KEY} is the one that they are to end up with. */
    public GroupTokens tokens() {
        return get(PodContract.TOKENS)
                .flatMap(GroupTokens::parse)
                .orElseGet(() -> GroupTokens.of(get(TOKEN_KEY).orElseThrow().strip()));
    }

    /** The value of Redis's setting, which is here only once the certificate has been found fit for it. */
    public String clientCertificates() {
        return get(CLIENT_CERTIFICATES_KEY).orElse("no");
    }

    public Optional<String> get(String key) {
        return Optional.ofNullable(files.get(key));
    }

    public AcceptedPasswords passwords() {
        return get(HASHES_KEY).map(AcceptedPasswords::parse).orElse(AcceptedPasswords.NONE);
    }

    public GroupIdentity identity(Names names) {
        return new GroupIdentity(names.uid(), tokens().inUse());
    }

    public OperatorKey operatorKey() {
        return new OperatorKey(
                get(OPERATOR_KEY).orElse(""),
                get(PodContract.OPERATOR_PUBLIC_KEY).orElse(""));
    }

    public static Secret generatedSecret(Names names, String password) {
        return secret(names, names.generatedSecret(), Map.of(WellKnown.PASSWORD_KEY, password));
    }

    public Secret internalSecret(Names names) {
        GroupIdentity identity = identity(names);
        return secret(
                names,
                names.internalSecret(),
                with(Map.of(
                                CONFIG_KEY,
                                BootConfig.of(names, this),
                                CREATED_AT_KEY,
                                Long.toString(names.createdAt()),
                                REPLICATION_PASSWORD_KEY,
                                identity.passwordOf(identity.replicationUser()),
                                PROXY_PASSWORD_KEY,
                                identity.passwordOf(identity.proxyUser())))
                        .files);
    }

    static Secret secret(Names names, String name, Map<String, String> values) {
        Map<String, String> data = new TreeMap<>(values);
        data.replaceAll((key, value) -> Base64.getEncoder().encodeToString(value.getBytes(UTF_8)));
        return new SecretBuilder()
                .withMetadata(names.metadata(name))
                .withType("Opaque")
                .withData(data)
                .build();
    }

    @Override
    public String toString() {
        return "credentials";
    }
}
