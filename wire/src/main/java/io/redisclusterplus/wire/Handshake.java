package io.redisclusterplus.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Both ends prove that they know the group's secret, without sending it.
 *
 * <pre>
 * client: "RCP" version nonce(16)
 * server: "RCP" version nonce(16)
 * client: HMAC-SHA256(secret, 'C' | client greeting | server greeting)
 * server: HMAC-SHA256(secret, 'S' | client greeting | server greeting), or 32 zero bytes to refuse
 * </pre>
 *
 * The client goes first, so a stranger who connects learns nothing to guess the secret against. Over TLS, the server's
 * greeting is followed in both proofs by a value of that session, so nobody can sit in between, whatever certificate
 * it shows. Each side returns what its proofs were about.
 */
final class Handshake {
    private static final byte[] MAGIC = {'R', 'C', 'P'};
    private static final byte VERSION = 1;
    private static final int GREETING_BYTES = 20;
    private static final int PROOF_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    private Handshake() {}

    static byte[] asClient(Connection connection, String secret) throws IOException {
        byte[] client = greeting();
        connection.write(client);
        byte[] server = readGreeting(connection);
        requireKnownVersion(connection, server);
        byte[] session = session(connection, client, server);
        connection.write(proof(secret, 'C', session));
        if (!MessageDigest.isEqual(connection.read(PROOF_BYTES), proof(secret, 'S', session))) {
            throw new WrongSecretException(connection + " has another password, or belongs to another group");
        }
        return session;
    }

    static byte[] asServer(Connection connection, List<String> secrets) throws IOException {
        byte[] client = readGreeting(connection);
        byte[] server = greeting();
        connection.write(server);
        requireKnownVersion(connection, client);
        byte[] session = session(connection, client, server);
        byte[] given = connection.read(PROOF_BYTES);
        for (String secret : secrets) {
            if (MessageDigest.isEqual(given, proof(secret, 'C', session))) {
                connection.write(proof(secret, 'S', session));
                return session;
            }
        }
        connection.write(new byte[PROOF_BYTES]);
        throw new WrongSecretException(connection + " does not know the password");
    }

    private static byte[] session(Connection connection, byte[] client, byte[] server) throws IOException {
        byte[] tls = connection.sessionSecret();
        return ByteBuffer.allocate(2 * GREETING_BYTES + tls.length)
                .put(client)
                .put(server)
                .put(tls)
                .array();
    }

    /** A greeting ends with a line break, so that a Redis reached by mistake answers at once. */
    private static byte[] greeting() {
        byte[] greeting = new byte[GREETING_BYTES];
        RANDOM.nextBytes(greeting);
        for (int i = 0; i < GREETING_BYTES; i++) {
            greeting[i] |= (byte) 0x80;
        }
        ByteBuffer.wrap(greeting).put(MAGIC).put(VERSION).put(GREETING_BYTES - 1, (byte) '\n');
        return greeting;
    }

    private static byte[] readGreeting(Connection connection) throws IOException {
        if (!Arrays.equals(connection.read(MAGIC.length), MAGIC)) {
            throw new ProtocolException(connection + " is not an rcp-sync");
        }
        return ByteBuffer.allocate(GREETING_BYTES)
                .put(MAGIC)
                .put(connection.read(GREETING_BYTES - MAGIC.length))
                .array();
    }

    private static void requireKnownVersion(Connection connection, byte[] greeting) throws ProtocolException {
        if (greeting[MAGIC.length] != VERSION) {
            throw new ProtocolException(connection + " speaks link version " + greeting[MAGIC.length]
                    + " and this program speaks " + VERSION + ". Upgrade the older one");
        }
    }

    private static byte[] proof(String secret, char side, byte[] session) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            // The prefix makes the empty secret of a Redis without a password a valid key.
            mac.init(new SecretKeySpec(("rcp:" + secret).getBytes(UTF_8), "HmacSHA256"));
            mac.update((byte) side);
            return mac.doFinal(session);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java runtime has HMAC-SHA256", e);
        }
    }
}
