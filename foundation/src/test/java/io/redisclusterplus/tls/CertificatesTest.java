package io.redisclusterplus.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.testkit.TestCertificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CertificatesTest {
    @TempDir
    private Path folder;

    private static Map<String, String> files(Path issued) throws IOException {
        Map<String, String> files = new HashMap<>();
        for (String name : Certificates.FILES) {
            files.put(name, Files.readString(issued.resolve(name)));
        }
        return files;
    }

    @ParameterizedTest
    @EnumSource
    void everyKindOfKeyIsReadAlsoAsWindowsSavesIt(TestCertificates.Key key) throws IOException {
        Path issued = new TestCertificates(folder).issue(key);
        Map<String, String> files = files(issued);
        files.replaceAll((name, text) -> "\uFEFF" + text.replace("\n", "\r\n"));
        Certificates read = Certificates.parse(files);
        read.checkTrusted();
        assertThat(read.files().get("tls.crt")).isEqualTo(Files.readString(issued.resolve("tls.crt")));
        assertThat(Certificates.parse(read.files())).isEqualTo(read);
    }

    @Test
    void whatIsWrongIsNamed() throws IOException {
        Map<String, String> ours = files(new TestCertificates(folder).issue());
        Map<String, String> theirs = files(new TestCertificates(folder).issue());
        assertRefused(ours, "tls.key", theirs.get("tls.key"), "tls.key is not the key of");
        assertRefused(ours, "ca.crt", theirs.get("ca.crt"), "ca.crt does not vouch");
        assertRefused(ours, "ca.crt", "", "ca.crt is missing");
        assertRefused(ours, "tls.key", ours.get("tls.crt"), "has no unencrypted PEM key");
    }

    private static void assertRefused(Map<String, String> files, String name, String text, String message) {
        Map<String, String> changed = new HashMap<>(files);
        changed.put(name, text);
        assertThatThrownBy(() -> Certificates.parse(changed).checkTrusted()).hasMessageContaining(message);
    }

    @Test
    void aFileThatIsCutAnywhereIsRefusedByName() throws IOException {
        Map<String, String> files = files(new TestCertificates(folder).issue(TestCertificates.Key.RSA_PKCS1));
        Random random = new Random(1);
        for (int i = 0; i < 200; i++) {
            String name = Certificates.FILES.get(i % 3);
            String text = files.get(name);
            int from = random.nextInt(text.length() - 40);
            assertRefused(files, name, text.substring(0, from) + text.substring(from + 8 + random.nextInt(30)), name);
        }
    }
}
