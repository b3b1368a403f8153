package io.redisclusterplus.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a cert-manager style Secret holds: a certificate with its chain, its key, and the authorities to trust. */
public record Certificates(List<X509Certificate> chain, PrivateKey key, List<X509Certificate> authorities) {
    public static final String CERTIFICATE = "tls.crt";
    public static final String KEY = "tls.key";
    public static final String AUTHORITY = "ca.crt";
    public static final List<String> FILES = List.of(CERTIFICATE, KEY, AUTHORITY);

    private static final String CLIENT_AUTH = "1.3.6.1.5.5.7.3.2";

    public static Certificates read(Path folder) throws IOException {
        Map<String, String> files = new HashMap<>();
        for (String name : FILES) {
            try {
                files.put(name, Files.readString(folder.resolve(name), ISO_8859_1));
            } catch (IOException e) {
                throw new IOException("cannot read " + folder.resolve(name) + ": " + e, e);
            }
        }
        return parse(files);
    }

    /**
     * Reads the three files from their texts, by name. An error names the file that is at fault, and never quotes it.
     */
    public static Certificates parse(Map<String, String> files) throws IOException {
        List<X509Certificate> chain = Pem.certificates(CERTIFICATE, files.getOrDefault(CERTIFICATE, ""));
        PublicKey own = chain.getFirst().getPublicKey();
        PrivateKey key = Pem.privateKey(KEY, files.getOrDefault(KEY, ""), own);
        if (!belongTogether(key, own)) {
            throw new IOException(KEY + " is not the key of the first certificate in " + CERTIFICATE);
        }
        return new Certificates(chain, key, Pem.certificates(AUTHORITY, files.getOrDefault(AUTHORITY, "")));
    }

    private static boolean belongTogether(PrivateKey key, PublicKey own) {
        try {
            Signature signature = Signature.getInstance(
                    switch (own.getAlgorithm()) {
                        case "RSA" -> "SHA256withRSA";
                        case "EC" -> "SHA256withECDSA";
                        default -> own.getAlgorithm();
                    });
            signature.initSign(key);
            byte[] signed = signature.sign();
            signature.initVerify(own);
            return signature.verify(signed);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    /** Fails unless the certificate is valid now, and leads to one of the authorities. */
    public void checkTrusted() throws IOException {
        try {
            chain.getFirst().checkValidity();
            Tls.trusting(authorities).checkServerTrusted(chain.toArray(X509Certificate[]::new), "UNKNOWN");
        } catch (GeneralSecurityException e) {
            throw new IOException(AUTHORITY + " does not vouch for " + CERTIFICATE + " now: " + e.getMessage(), e);
        }
    }

    /**
     * Whether a server would take this certificate from a client now. A certificate that names no purposes serves for
     * any.
     */
    public boolean servesAsClient() {
        try {
            chain.getFirst().checkValidity();
            List<String> purposes = chain.getFirst().getExtendedKeyUsage();
            return purposes == null || purposes.contains(CLIENT_AUTH);
        } catch (CertificateException e) {
            return false;
        }
    }

    public Instant expires() {
        return chain.getFirst().getNotAfter().toInstant();
    }

    /** The three files in the form that every TLS library reads. */
    public Map<String, String> files() throws IOException {
        return Map.of(
                CERTIFICATE,
                Pem.text(chain),
                KEY,
                Pem.text("PRIVATE KEY", key.getEncoded()),
                AUTHORITY,
                Pem.text(authorities));
    }

    @Override
    public String toString() {
        return "certificate of " + chain.getFirst().getSubjectX500Principal();
    }
}
