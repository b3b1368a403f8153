package io.redisclusterplus.testkit;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/** An authority of a test's own, and certificates from it, made by OpenSSL. */
public final class TestCertificates {
    private final Path home;

    /** How a key is made and written. cert-manager's default is the first. */
    public enum Key {
        RSA_PKCS1,
        EC_SEC1,
        RSA_PKCS8
    }

    public TestCertificates(Path parent) throws IOException {
        home = Files.createTempDirectory(parent, "authority");
        openssl(
                home,
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout ca.key"
                        + " -out ca.crt -subj /CN=" + home.getFileName());
    }

    /** A new folder with tls.crt, tls.key and ca.crt, for localhost, 127.0.0.1 and the other names. */
    public Path issue(Key key, String... names) throws IOException {
        return sign(key, "", names);
    }

    /** One whose extended key usage leaves out client authentication. */
    public Path issueForServersOnly() throws IOException {
        return sign(Key.EC_SEC1, " -addext extendedKeyUsage=serverAuth");
    }

    private Path sign(Key key, String extensions, String... names) throws IOException {
        Path folder = Files.createTempDirectory(home, "issued");
        openssl(
                folder,
                switch (key) {
                    case RSA_PKCS1 -> "genrsa -traditional -out tls.key 2048";
                    case EC_SEC1 -> "ecparam -name prime256v1 -genkey -out tls.key";
                    case RSA_PKCS8 -> "genrsa -out tls.key 2048";
                });
        openssl(
                folder,
                "req -x509 -key tls.key -CA ../ca.crt -CAkey ../ca.key -days 1 -out tls.crt -subj /CN="
                        + folder.getFileName() + extensions
                        + " -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1,DNS:localhost"
                        + Stream.of(names).map(name -> ",DNS:" + name).collect(Collectors.joining()));
        Files.copy(home.resolve("ca.crt"), folder.resolve("ca.crt"));
        return folder;
    }

    public Path issue() throws IOException {
        return issue(Key.EC_SEC1);
    }

    /** Puts one folder's files in place of another's. */
    public static void replace(Path folder, Path with) throws IOException {
        for (String name : List.of("ca.crt", "tls.key", "tls.crt")) {
            Files.move(
                    Files.copy(with.resolve(name), folder.resolve("new")),
                    folder.resolve(name),
                    StandardCopyOption.ATOMIC_MOVE);
        }
    }

    /** Sockets that trust the folder's ca.crt. */
    public static SSLSocketFactory trusting(Path folder) {
        try (InputStream authority = Files.newInputStream(folder.resolve("ca.crt"))) {
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, null);
            store.setCertificateEntry(
                    "ca", CertificateFactory.getInstance("X.509").generateCertificate(authority));
            TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
            trust.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context.getSocketFactory();
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The subject of the certificate that a port on loopback shows, which is the name of its folder. */
    public static String shownAt(int port, Path trusted) throws IOException {
        try (SSLSocket socket = (SSLSocket) trusting(trusted).createSocket("127.0.0.1", port)) {
            socket.startHandshake();
            return socket.getSession().getPeerPrincipal().getName().substring("CN=".length());
        }
    }

    private static void openssl(Path folder, String arguments) {
        Commands.run(new ProcessBuilder(("openssl " + arguments).split(" ", -1)).directory(folder.toFile()), "");
    }
}
