package io.redisclusterplus.backup.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.stream.Stream;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;

/**
 * A bucket's Secret, as it is mounted: a file for each key. No credential is looked for anywhere else unless that is
 * asked for.
 */
public final class S3Secret {
    private static final String KEY_ID = "AWS_ACCESS_KEY_ID";
    private static final String SECRET_KEY = "AWS_SECRET_ACCESS_KEY";
    private static final String SESSION_TOKEN = "AWS_SESSION_TOKEN";

    private final @Nullable Path folder;
    private final boolean workloadIdentity;
    private final String keyId;
    private final String secretKey;
    private final String sessionToken;

    /**
     * With {@code workloadIdentity} the pod's ServiceAccount logs in, and a Secret is needed only for {@code ca.crt}.
     */
    public S3Secret(@Nullable Path folder, boolean workloadIdentity) throws IOException {
        this.workloadIdentity = workloadIdentity;
        this.folder = folder;
        keyId = value(folder, KEY_ID);
        secretKey = value(folder, SECRET_KEY);
        sessionToken = value(folder, SESSION_TOKEN);
        if (!workloadIdentity && (keyId.isEmpty() || secretKey.isEmpty())) {
            throw new RefusalException("the bucket's Secret needs the keys " + KEY_ID + " and " + SECRET_KEY);
        }
    }

    /** Drops the byte-order mark and the line break that editors and {@code echo} add. */
    private static String value(@Nullable Path folder, String key) throws IOException {
        Path file = folder == null ? null : folder.resolve(key);
        String value = file != null && Files.exists(file)
                ? new String(Files.readAllBytes(file), UTF_8)
                        .replaceFirst("^\\x{FEFF}", "")
                        .strip()
                : "";
        if (!value.matches("[ -~]*")) {
            throw new RefusalException(key + " in the bucket's Secret must be one line of ASCII text");
        }
        return value;
    }

    AwsCredentialsProvider credentials() throws IOException {
        if (workloadIdentity) {
            return WorkloadIdentity.credentials();
        }
        return StaticCredentialsProvider.create(
                sessionToken.isEmpty()
                        ? AwsBasicCredentials.create(keyId, secretKey)
                        : AwsSessionCredentials.create(keyId, secretKey, sessionToken));
    }

    /** Trusts {@code ca.crt} alone if there is one, and otherwise the usual authorities. */
    TrustManager[] trust() throws IOException {
        try {
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            Path file = folder == null ? null : folder.resolve("ca.crt");
            factory.init(file != null && Files.exists(file) ? authorities(Files.readString(file)) : null);
            return factory.getTrustManagers();
        } catch (GeneralSecurityException | CharacterCodingException e) {
            throw new RefusalException("ca.crt in the bucket's Secret is not a certificate in PEM form");
        }
    }

    private static KeyStore authorities(String pem) throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        InputStream text = new ByteArrayInputStream(pem.replace("\uFEFF", "").getBytes(UTF_8));
        for (Certificate authority : CertificateFactory.getInstance("X.509").generateCertificates(text)) {
            store.setCertificateEntry("ca-" + store.size(), authority);
        }
        if (store.size() == 0) {
            throw new GeneralSecurityException("no certificate");
        }
        return store;
    }

    /** Some stores quote a refused request in their answer, and that answer ends up in a status. */
    String redact(String text) {
        return Stream.of(sessionToken, secretKey, keyId)
                .filter(secret -> !secret.isEmpty())
                .reduce(text, (redacted, secret) -> redacted.replace(secret, "***"));
    }
}
