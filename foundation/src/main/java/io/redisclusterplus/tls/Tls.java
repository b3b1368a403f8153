package io.redisclusterplus.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedKeyManager;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * How to speak TLS. Members are reached by address, so a peer's certificate is checked against the authorities and not
 * against a name, as Redis does it.
 */
public final class Tls {
    /** For a peer that is known by other means: one on loopback, or one that proves a secret within the session. */
    public static final Tls UNVERIFIED = new Tls(null, List.of(), null);

    private static final long LOOK_EVERY = Duration.ofSeconds(1).toNanos();

    private final @Nullable Path folder;
    private final List<X509Certificate> publicHalf;
    private final @Nullable Tls identity;
    private @Nullable Certificates certificates;
    private @Nullable SSLContext context;
    private @Nullable FileTime readAt;
    private long lookedAt = System.nanoTime();

    /**
     * Without a folder, {@code publicHalf} has the servers' certificate and then the authorities, and {@code identity}
     * has the certificate that it shows.
     */
    private Tls(@Nullable Path folder, List<X509Certificate> publicHalf, @Nullable Tls identity) {
        this.publicHalf = publicHalf;
        this.identity = identity;
        this.folder = folder;
    }

    /** Uses the files of {@link Certificates} in a folder, and takes up new ones as soon as they are valid. */
    public static Tls in(Path folder) throws IOException {
        Tls tls = new Tls(folder, List.of(), null);
        tls.read(folder);
        return tls;
    }

    /**
     * For a client of a group that does not have the group's key. The folder needs only {@code ca.crt} and {@code
     * tls.crt}.
     *
     * @param own null, or a folder with the files of {@link Certificates}, whose certificate it shows if it is asked
     */
    public static Tls ofClient(Path folder, @Nullable Path own) throws IOException {
        List<X509Certificate> trusted = new ArrayList<>();
        for (String name : List.of(Certificates.CERTIFICATE, Certificates.AUTHORITY)) {
            List<X509Certificate> found = Pem.certificates(name, Files.readString(folder.resolve(name), ISO_8859_1));
            trusted.addAll(trusted.isEmpty() ? found.subList(0, 1) : found);
        }
        return new Tls(null, trusted, own == null ? null : in(own));
    }

    /** Like {@link #UNVERIFIED}, but it shows this certificate to a server that asks for one. */
    public Tls unverified() {
        return new Tls(null, List.of(), this);
    }

    /** The certificates in use now, which are the folder's latest valid ones. */
    public synchronized Certificates certificates() {
        refresh();
        return requireNonNull(certificates);
    }

    /** The context follows the files, so a server that is made with it shows a new certificate without a restart. */
    public synchronized SSLContext context() {
        if (context == null) {
            try {
                context = SSLContext.getInstance("TLS");
                context.init(keyManagers(), new TrustManager[] {new Peers()}, null);
            } catch (GeneralSecurityException e) {
                throw new IllegalStateException("every Java runtime has TLS", e);
            }
        }
        return context;
    }

    private KeyManager @Nullable [] keyManagers() {
        if (identity != null) {
            return identity.keyManagers();
        }
        return folder == null ? null : new KeyManager[] {new Own()};
    }

    private void refresh() {
        if (folder != null && System.nanoTime() - lookedAt > LOOK_EVERY) {
            lookedAt = System.nanoTime();
            try {
                read(folder);
            } catch (IOException e) {
                // Half written, perhaps. The earlier ones serve until the next look.
            }
        }
    }

    private synchronized void read(Path from) throws IOException {
        FileTime newest = FileTime.fromMillis(0);
        for (String name : Certificates.FILES) {
            if (Files.exists(from.resolve(name))) {
                newest = Collections.max(List.of(newest, Files.getLastModifiedTime(from.resolve(name))));
            }
        }
        if (!newest.equals(readAt)) {
            certificates = Certificates.read(from);
            readAt = newest;
        }
    }

    /** A trust manager that accepts only chains that lead to one of those authorities. */
    public static X509TrustManager trusting(List<X509Certificate> authorities)
            throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        for (X509Certificate authority : authorities) {
            store.setCertificateEntry("authority-" + store.size(), authority);
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
        factory.init(store);
        return (X509TrustManager) factory.getTrustManagers()[0];
    }

    /** Shows clients the present certificate. An alias stands for one set of files, so no handshake mixes two. */
    private final class Own extends X509ExtendedKeyManager {
        private final Map<String, Certificates> shown = new ConcurrentHashMap<>();

        @Override
        public @Nullable String chooseServerAlias(
                String keyType, Principal @Nullable [] issuers, @Nullable Socket socket) {
            Certificates now = certificates();
            String alias = Integer.toString(System.identityHashCode(now));
            shown.put(alias, now);
            return keyType.equals(now.key().getAlgorithm()) ? alias : null;
        }

        @Override
        public @Nullable String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
            return chooseServerAlias(keyType, issuers, null);
        }

        @Override
        public X509Certificate[] getCertificateChain(String alias) {
            return requireNonNull(shown.get(alias)).chain().toArray(X509Certificate[]::new);
        }

        @Override
        public PrivateKey getPrivateKey(String alias) {
            return requireNonNull(shown.get(alias)).key();
        }

        @Override
        public String[] getServerAliases(String keyType, Principal[] issuers) {
            return shown.keySet().toArray(String[]::new);
        }

        @Override
        public String[] getClientAliases(String keyType, Principal[] issuers) {
            return new String[0];
        }

        @Override
        public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, @Nullable Socket socket) {
            Certificates now = certificates();
            String type = now.key().getAlgorithm();
            return now.servesAsClient() && List.of(keyTypes).contains(type)
                    ? chooseServerAlias(type, null, null)
                    : null;
        }

        @Override
        public @Nullable String chooseEngineClientAlias(String[] keyTypes, Principal[] issuers, SSLEngine engine) {
            return chooseClientAlias(keyTypes, issuers, null);
        }
    }

    /** A peer with this member's own certificate passes even after that has expired, so failover still works. */
    private final class Peers implements X509TrustManager {
        @Override
        public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
            Certificates own = folder == null ? null : certificates();
            List<X509Certificate> trusted = own == null
                    ? publicHalf
                    : Stream.concat(Stream.of(own.chain().getFirst()), own.authorities().stream())
                            .toList();
            if (!trusted.isEmpty() && !chain[0].equals(trusted.getFirst())) {
                try {
                    trusting(trusted.subList(1, trusted.size())).checkServerTrusted(chain, authType);
                } catch (GeneralSecurityException | IOException e) {
                    throw new CertificateException("ca.crt does not vouch for its certificate: " + e.getMessage(), e);
                }
            }
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
            try {
                trusting(certificates().authorities()).checkClientTrusted(chain, authType);
            } catch (GeneralSecurityException | IOException e) {
                throw new CertificateException("ca.crt does not vouch for its certificate: " + e.getMessage(), e);
            }
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
