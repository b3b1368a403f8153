package io.redisclusterplus.operator.objects;

import io.redisclusterplus.api.Encryption;
import io.redisclusterplus.tls.Certificates;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/**
 * When Redis may begin to check clients' certificates. Sidecars, replicas and proxies are clients too, so each must be
 * able to show one first. A setting reaches them at once, and a certificate only when the kubelet brings it.
 */
public record ClientCertificateCheck(Encryption.ClientCertificates wanted, Instant now) {
    private static final String FIT_SINCE = "client-auth-since";
    private static final Duration TIME_FOR_KUBELETS = Duration.ofMinutes(3);

    /** What to save beside a certificate that replaces the one in {@code before}. */
    public static Map<String, String> note(Credentials before, Certificates next, Instant now) {
        if (!next.servesAsClient()) {
            return Map.of(FIT_SINCE, "");
        }
        Instant since = hasUnfitCertificate(before) ? now : fitSince(before).orElse(Instant.EPOCH);
        return Map.of(FIT_SINCE, Long.toString(since.getEpochSecond()));
    }

    private static boolean hasUnfitCertificate(Credentials secrets) {
        try {
            return secrets.get(Certificates.KEY).isPresent()
                    && !Certificates.parse(secrets.files()).servesAsClient();
        } catch (IOException e) {
            return true;
        }
    }

    private static Optional<Instant> fitSince(Credentials secrets) {
        return secrets.get(FIT_SINCE)
                .filter(text -> text.matches("\\d{1,12}"))
                .map(text -> Instant.ofEpochSecond(Long.parseLong(text)));
    }

    /** What holds the check up, in words that can follow "waiting for". */
    public Optional<String> waitingFor(Credentials secrets) {
        if (wanted == Encryption.ClientCertificates.None
                || !secrets.clientCertificates().equals("no")) {
            return Optional.empty();
        }
        Optional<Instant> since = fitSince(secrets);
        if (since.isEmpty()) {
            return Optional.of("a certificate that allows client authentication");
        }

        return since.filter(at -> at.plus(TIME_FOR_KUBELETS).isAfter(now))
                .map(any ->
                        "the new certificate to reach every pod, for " + TIME_FOR_KUBELETS.toMinutes() + " minutes");
    }

    public Credentials applyTo(Credentials secrets) {
        String setting =
                switch (wanted) {
                    case None -> "no";
                    case Optional -> "optional";
                    case Required -> "yes";
                };
        return waitingFor(secrets).isPresent()
                ? secrets
                : secrets.with(Map.of(Credentials.CLIENT_CERTIFICATES_KEY, setting));
    }
}
