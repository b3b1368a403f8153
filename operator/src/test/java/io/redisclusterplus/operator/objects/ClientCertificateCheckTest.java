package io.redisclusterplus.operator.objects;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Encryption;
import io.redisclusterplus.testkit.TestCertificates;
import io.redisclusterplus.tls.Certificates;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClientCertificateCheckTest {
    private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
    private static final Credentials NEW_GROUP = new Credentials(Map.of());
    private Certificates fit;
    private Certificates unfit;

    @BeforeEach
    void issue(@TempDir Path folder) throws IOException {
        TestCertificates authority = new TestCertificates(folder);
        fit = Certificates.read(authority.issue());
        unfit = Certificates.read(authority.issueForServersOnly());
    }

    private static Credentials given(Credentials before, Certificates next) throws IOException {
        return before.with(next.files()).with(ClientCertificateCheck.note(before, next, NOW));
    }

    private static String setting(Credentials secrets, long secondsLater) {
        return new ClientCertificateCheck(Encryption.ClientCertificates.Required, NOW.plusSeconds(secondsLater))
                .applyTo(secrets)
                .clientCertificates();
    }

    @Test
    void itBeginsAtOnceWhereEveryPodHasAFitCertificate() throws IOException {
        assertThat(setting(given(NEW_GROUP, fit), 0)).isEqualTo("yes");
        assertThat(setting(given(new Credentials(fit.files()), fit), 0)).isEqualTo("yes");
    }

    @Test
    void itWaitsUntilTheKubeletsHaveBroughtOne() throws IOException {
        Credentials first = given(NEW_GROUP, unfit);
        Credentials renewedTwice = given(given(first, fit), fit);

        assertThat(setting(first, 1000)).isEqualTo("no");
        assertThat(setting(renewedTwice, 120)).isEqualTo("no");
        assertThat(setting(renewedTwice, 180)).isEqualTo("yes");
    }
}
