package io.redisclusterplus.backup.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Together;
import io.redisclusterplus.backup.store.S3Secret;
import io.redisclusterplus.backup.store.S3Store;
import io.redisclusterplus.backup.store.Store;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.FaultyLink;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.S3Server;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BucketTest {
    private static final String KEY_ID = "the-key-id";

    /** Over two parts of an upload. */
    private static final int IMAGES = 400;

    @TempDir
    static Path temporary;

    @AutoClose
    static S3Server s3;

    @AutoClose
    static BackupFixture fixture;

    @TempDir
    Path secret;

    @BeforeAll
    static void start() throws IOException {
        assumeTrue(S3Server.isAvailable(), "gofakes3 is built with Go, which is not installed");
        s3 = new S3Server();
        fixture = new BackupFixture(RedisServer.redis(), temporary);
        fixture.master.run(jedis -> DataSets.images(jedis, IMAGES));
        fixture.replica.awaitCaughtUpWith(fixture.master);
    }

    @BeforeEach
    void writeTheSecretAsEditorsDo() throws IOException {
        Files.writeString(secret.resolve("AWS_ACCESS_KEY_ID"), "\uFEFF" + KEY_ID + "\r\n");
        Files.writeString(secret.resolve("AWS_SECRET_ACCESS_KEY"), "the-secret-key\n");
    }

    private List<String> in(String endpoint, String bucket, String path) {
        return List.of("--endpoint=" + endpoint, "--bucket=" + bucket, "--s3-secret=" + secret, "--path=" + path);
    }

    private List<String> in(String path) {
        return in(s3.endpoint(), S3Server.BUCKET, path);
    }

    private BackupFixture.Outcome save(List<String> where) throws IOException {
        return fixture.save(where, "--members=" + fixture.replica.address());
    }

    private Store store(String path) throws IOException {
        return new S3Store(
                new S3Store.Bucket(S3Server.BUCKET, URI.create(s3.endpoint()), "us-east-1", true),
                path,
                new S3Secret(secret, false));
    }

    private static String unfinishedUploads() throws IOException {
        HttpURLConnection request = (HttpURLConnection) URI.create(s3.endpoint() + "/" + S3Server.BUCKET + "?uploads")
                .toURL()
                .openConnection();
        try (InputStream answer =
                request.getResponseCode() == 200 ? request.getInputStream() : request.getErrorStream()) {
            return new String(answer.readAllBytes(), UTF_8);
        }
    }

    @Test
    void aBackupGoesUpInPartsComesBackWholeAndIsDeleted() throws IOException {
        BackupFixture.Outcome saved = save(in("whole"));

        assertThat(saved.status()).as(saved.result()).isZero();
        Path copy = secret.resolve("copy.rdb");
        try (Store store = store("whole");
                OutputStream file = Files.newOutputStream(copy)) {
            Archive archive = new Archive(store);
            archive.read(archive.parts(List.of()).getFirst(), (bytes, length) -> file.write(bytes, 0, length));
        }
        assertThat(Files.size(copy)).isGreaterThan(32 << 20);
        assertThat(BackupFixture.digestOf(RedisServer.redis(), copy)).isEqualTo(fixture.master.digest());

        assertThat(fixture.delete(in("whole")).status()).isZero();
        assertThat(s3.objects().resolve("whole/dump-0.rdb")).doesNotExist();
        assertThat(s3.objects().resolve("whole/manifest.json")).doesNotExist();
    }

    @Test
    void moreFilesThanThereAreBuffersGoUpSideBySide() throws IOException {
        List<Integer> shards = List.of(1, 2, 3);
        try (Store store = store("shards")) {
            Together.each(shards, shard -> {
                byte[] chunk = new byte[1 << 20];
                Arrays.fill(chunk, shard.byteValue());
                try (Store.Upload upload = store.create("file-" + shard)) {
                    for (int chunks = 0; chunks < 17; chunks++) {
                        upload.write(chunk, chunk.length);
                    }
                    upload.commit();
                }
                return shard;
            });
        }
        for (Integer shard : shards) {
            byte[] expected = new byte[17 << 20];
            Arrays.fill(expected, shard.byteValue());
            assertThat(Arrays.mismatch(Files.readAllBytes(s3.objects().resolve("shards/file-" + shard)), expected))
                    .isEqualTo(-1);
        }
    }

    @Test
    void aSnapshotThatBreaksOffLeavesNoObjectAndNoUpload() throws Exception {
        FutureTask<BackupFixture.Outcome> saving;
        try (FaultyLink link = new FaultyLink(fixture.replica.port())) {
            link.stallAfter(20 << 20);
            saving = new FutureTask<>(() -> fixture.save(in("broken"), "--members=127.0.0.1:" + link.port()));
            Thread.ofPlatform().start(saving);
            Eventually.holds("the first part", () -> unfinishedUploads().contains("broken/"));
        }

        assertThat(saving.get().status()).isEqualTo(1);
        assertThat(unfinishedUploads()).doesNotContain("broken/");
        assertThat(s3.objects().resolve("broken")).doesNotExist();
    }

    @Test
    void deletingCallsOffAnUploadThatACrashLeft() throws IOException {
        try (Store store = store("crashed")) {
            store.create("dump-0.rdb").write(new byte[17 << 20], 17 << 20);
        }
        assertThat(unfinishedUploads()).contains("crashed/");

        assertThat(fixture.delete(in("crashed")).status()).isZero();

        assertThat(unfinishedUploads()).doesNotContain("crashed/");
    }

    @Test
    void aWrongBucketOrSecretIsRefusedBeforeRedisForks() throws IOException {
        long snapshots = fixture.replica.count("sync_full");
        assertRefused(save(in(s3.endpoint(), "mistyped", "x")), "NoSuchBucket");
        Files.writeString(secret.resolve("ca.crt"), "not a certificate");
        assertRefused(save(in("x")), "ca.crt");
        Files.writeString(secret.resolve("AWS_ACCESS_KEY_ID"), KEY_ID + "\nHeader: more");
        assertRefused(save(in("x")), "one line");
        Files.delete(secret.resolve("AWS_ACCESS_KEY_ID"));
        assertRefused(save(in("x")), "needs the keys AWS_ACCESS_KEY_ID");
        assertThat(fixture.replica.count("sync_full")).isEqualTo(snapshots);
    }

    @Test
    void aStoreThatIsDownIsWorthAnotherAttempt() throws IOException {
        BackupFixture.Outcome failed = save(in("http://127.0.0.1:" + Ports.free(), S3Server.BUCKET, "x"));

        assertThat(failed.status()).isEqualTo(1);
        assertThat(failed.result()).contains("s3://backups/x/manifest.json", "Connection refused");
    }

    @Test
    void aPrivateCaIsTrustedOnlyFromTheSecretAndARefusalQuotesNoCredential() throws Exception {
        Path key = secret.resolve("server.p12");
        String keytool = Path.of(System.getProperty("java.home"), "bin/keytool").toString();
        Commands.run(
                keytool,
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=store",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                key.toString(),
                "-storepass",
                "password");
        KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
        KeyStore keyStore = KeyStore.getInstance(key.toFile(), "password".toCharArray());
        keys.init(keyStore, "password".toCharArray());
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(keys.getKeyManagers(), null, null);
        HttpsServer store = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        store.setHttpsConfigurator(new HttpsConfigurator(tls));
        store.createContext("/", exchange -> {
            byte[] answer = ("<Error><Code>AccessDenied</Code><Message>"
                            + exchange.getRequestHeaders().getFirst("Authorization") + "</Message></Error>")
                    .getBytes(UTF_8);
            exchange.sendResponseHeaders(403, answer.length);
            exchange.getResponseBody().write(answer);
            exchange.close();
        });
        store.start();
        try {
            List<String> where = in("https://127.0.0.1:" + store.getAddress().getPort(), S3Server.BUCKET, "x");
            assertThat(save(where).result()).contains("PKIX");

            String certificate = Base64.getMimeEncoder()
                    .encodeToString(keyStore.getCertificate("mykey").getEncoded());
            Files.writeString(
                    secret.resolve("ca.crt"),
                    "\uFEFF-----BEGIN CERTIFICATE-----\r\n" + certificate + "\r\n-----END CERTIFICATE-----\r\n");
            assertRefused(save(where), "AccessDenied: AWS4-HMAC-SHA256 Credential=***/");
        } finally {
            store.stop(0);
        }
    }

    private static void assertRefused(BackupFixture.Outcome outcome, String why) {
        assertThat(outcome.result()).contains(why).doesNotContain(KEY_ID);
        assertThat(outcome.status()).isEqualTo(3);
    }

    @Test
    void aServiceAccountsTokenIsExchangedForALoginOnlyOnRequest() throws IOException {
        List<String> asked = new CopyOnWriteArrayList<>();
        HttpServer sts = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        sts.createContext("/", exchange -> {
            asked.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            byte[] answer = ("<AssumeRoleWithWebIdentityResponse><AssumeRoleWithWebIdentityResult><Credentials>"
                            + "<AccessKeyId>lent</AccessKeyId><SecretAccessKey>k</SecretAccessKey>"
                            + "<SessionToken>t</SessionToken>"
                            + "<Expiration>" + Instant.now().plusSeconds(3600) + "</Expiration></Credentials>"
                            + "<AssumedRoleUser><Arn>arn:aws:sts::1:assumed-role/backups/x</Arn></AssumedRoleUser>"
                            + "</AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>")
                    .getBytes(UTF_8);
            exchange.sendResponseHeaders(200, answer.length);
            try (exchange) {
                exchange.getResponseBody().write(answer);
            }
        });
        sts.start();
        List<String> where = List.of("--endpoint=" + s3.endpoint(), "--bucket=" + S3Server.BUCKET, "--path=identity");
        List<String> asItself = Stream.concat(where.stream(), Stream.of("--workload-identity=true"))
                .toList();
        Map<String, String> pod = Map.of(
                "aws.endpointUrlSts",
                "http://127.0.0.1:" + sts.getAddress().getPort(),
                "aws.region",
                "us-east-1",
                "aws.roleArn",
                "arn:aws:iam::1:role/backups",
                "aws.webIdentityTokenFile",
                Files.writeString(secret.resolve("jwt"), "the-pods-token").toString());
        System.setProperty("aws.disableEc2Metadata", "true");
        try {
            assertRefused(save(asItself), "was given no identity");
            pod.forEach(System::setProperty);
            assertRefused(save(where), "needs the keys");
            assertThat(asked).isEmpty();

            BackupFixture.Outcome saved = save(asItself);

            assertThat(saved.status()).as(saved.result()).isZero();
            assertThat(asked).singleElement().asString().contains("WebIdentityToken=the-pods-token");
            assertThat(s3.objects().resolve("identity/manifest.json")).exists();
        } finally {
            pod.keySet().forEach(System::clearProperty);
            sts.stop(0);
        }
    }
}
