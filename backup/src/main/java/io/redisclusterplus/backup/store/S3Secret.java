package io.redisclusterplus.backup.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.text.Text;
import io.redisclusterplus.tls.Certificates;
import io.redisclusterplus.tls.Pem;
import io.redisclusterplus.tls.Tls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Optional;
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
            throw new PermanentException("the bucket's Secret needs the keys " + KEY_ID + " and " + SECRET_KEY);
        }
    }

    private static Optional<String> read(@Nullable Path folder, String key) throws IOException {
        return folder != null && Files.exists(folder.resolve(key))
                ? Optional.of(Text.decode(Files.readAllBytes(folder.resolve(key)), UTF_8))
                : Optional.empty();
    }

    /** One credential, without the line break that editors and {@code echo} add. */
    private static String value(@Nullable Path folder, String key) throws IOException {
        String value = read(folder, key).orElse("").strip();
        if (!value.matches("[ -~]*")) {
            throw new PermanentException(key + " in the bucket's Secret must be one line of ASCII text");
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
        Optional<String> authorities = read(folder, Certificates.AUTHORITY);
        try {
            if (authorities.isPresent()) {
                return new TrustManager[] {Tls.trusting(Pem.certificates(Certificates.AUTHORITY, authorities.get()))};
            }
            TrustManagerFactory usual = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            usual.init((KeyStore) null);
            return usual.getTrustManagers();
        } catch (GeneralSecurityException | IOException e) {
            throw new PermanentException("ca.crt in the bucket's Secret is not a certificate in PEM form");
        }
    }

    /** Some stores quote a refused request in their answer, and that answer ends up in a status. */
    String redact(String text) {
        return Stream.of(sessionToken, secretKey, keyId)
                .filter(secret -> !secret.isEmpty())
                .reduce(text, (redacted, secret) -> redacted.replace(secret, "***"));
    }
}
