package io.redisclusterplus.wire;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;

/**
 * The operator's identity towards one group. Pods get only the public half, so a member that is taken over can give no
 * other member orders.
 */
public record OperatorKey(String privateKey, String publicKey) {
    private static final String ALGORITHM = "Ed25519";

    /** The first message of a link that may carry {@link Assignment}s. It is good for that link alone. */
    @MessageName("Proof")
    public record Proof(String signature) {
        public boolean isFor(Link link, String publicKey) {
            try {
                Signature check = Signature.getInstance(ALGORITHM);
                check.initVerify(
                        KeyFactory.getInstance(ALGORITHM).generatePublic(new X509EncodedKeySpec(decode(publicKey))));
                check.update(link.binding());
                return check.verify(decode(requireNonNullElse(signature, "")));
            } catch (GeneralSecurityException | IllegalArgumentException e) {
                return false;
            }
        }
    }

    public static OperatorKey generate() {
        try {
            KeyPair pair = KeyPairGenerator.getInstance(ALGORITHM).generateKeyPair();
            return new OperatorKey(
                    encode(pair.getPrivate().getEncoded()),
                    encode(pair.getPublic().getEncoded()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java runtime has Ed25519", e);
        }
    }

    public Proof prove(Link link) throws IOException {
        try {
            Signature signature = Signature.getInstance(ALGORITHM);
            signature.initSign(
                    KeyFactory.getInstance(ALGORITHM).generatePrivate(new PKCS8EncodedKeySpec(decode(privateKey))));
            signature.update(link.binding());
            return new Proof(encode(signature.sign()));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new IOException("the operator's key is damaged", e);
        }
    }

    private static String encode(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }

    private static byte[] decode(String text) {
        return Base64.getDecoder().decode(text.strip());
    }

    @Override
    public String toString() {
        return "the operator's key";
    }
}
