package io.redisclusterplus.operator.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.operator.objects.Credentials;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Tells the backups that a schedule has made from those that only carry its label. Whoever may create a backup chooses
 * its name, labels, annotations and owners, so the operator signs its own. The key is in a Secret of the namespace, and
 * so comes back with them in a restore.
 *
 * <p>A signature covers a backup's {@link BackupOrigin}. A copy of an expired backup is therefore as old as that was,
 * and is not taken again. Its status comes from an annotation, so that it is complete is signed too.
 *
 * @param since when the key was made
 */
record ScheduleSignatures(String key, Instant since) {
    static final String ANNOTATION = "redisclusterplus.io/schedule-signature";
    static final String SECRET = "rcp-backup-schedules";

    private static final String KEY = "key";
    private static final String SINCE = "created-at";

    /** Makes the Secret if there is none. It has no owner, since backups outlive their schedules. */
    static ScheduleSignatures of(KubernetesClient client, String namespace) {
        Secret secret = client.secrets().inNamespace(namespace).withName(SECRET).get();
        if (secret == null) {
            secret = client.resource(new SecretBuilder()
                            .withNewMetadata()
                            .withName(SECRET)
                            .withNamespace(namespace)
                            .addToLabels("app.kubernetes.io/managed-by", "rcp-operator")
                            .endMetadata()
                            .withImmutable(true)
                            .withData(Map.of(
                                    KEY,
                                    encode(Credentials.generate()),
                                    SINCE,
                                    encode(Long.toString(Instant.now().getEpochSecond()))))
                            .build())
                    .create();
        }
        // A Secret of this name that somebody else has made lacks both. Its uid then serves, which tenants cannot read
        // either.
        return new ScheduleSignatures(
                Credentials.typedIn(secret, KEY).orElse(secret.getMetadata().getUid()),
                Credentials.typedIn(secret, SINCE)
                        .filter(text -> text.matches("\\d{1,12}"))
                        .map(seconds -> Instant.ofEpochSecond(Long.parseLong(seconds)))
                        .orElse(Instant.EPOCH));
    }

    private static String encode(String text) {
        return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
    }

    /** Whether the schedule's retention counts it. */
    boolean madeBy(String schedule, RedisClusterPlusBackup backup) {
        String given = backup.getMetadata().getAnnotations().getOrDefault(ANNOTATION, "");
        boolean completeByItsOwnWord = isComplete(backup)
                && !BackupOrigin.of(backup).uid().equals(backup.getMetadata().getUid());
        return given.equals(sign(schedule, backup, true))
                || (given.equals(sign(schedule, backup, false)) && !completeByItsOwnWord)
                || awaitsItsSignature(schedule, backup, given)
                || predatesTheKey(schedule, backup);
    }

    /**
     * What a backup is created with, since it has no uid to sign yet. It fits only one that is made within a minute.
     */
    String provisional(String schedule, String name, Instant now) {
        return now.getEpochSecond() + ":"
                + hmac(String.join("\n", "provisional", schedule, name, Long.toString(now.getEpochSecond())));
    }

    private boolean awaitsItsSignature(String schedule, RedisClusterPlusBackup backup, String given) {
        ObjectMeta about = backup.getMetadata();
        if (!given.matches("\\d{1,12}:.*") || !BackupOrigin.of(backup).uid().equals(about.getUid())) {
            return false;
        }
        Instant at = Instant.ofEpochSecond(Long.parseLong(given.substring(0, given.indexOf(':'))));
        return given.equals(provisional(schedule, about.getName(), at))
                && Instant.parse(about.getCreationTimestamp()).isBefore(at.plusSeconds(60));
    }

    /** Release 0.1.0 signed nothing, and a namespace may have been restored without the key. */
    private boolean predatesTheKey(String schedule, RedisClusterPlusBackup backup) {
        return Instant.parse(backup.getMetadata().getCreationTimestamp()).isBefore(since)
                && Backups.createdAt(backup).isBefore(since)
                && backup.getMetadata().getName().matches(Pattern.quote(schedule) + "-\\d{8}-\\d{4}(-[0-9a-f]{6})?");
    }

    /** The annotation that one of the schedule's own should have now. */
    String signature(String schedule, RedisClusterPlusBackup backup) {
        return sign(schedule, backup, isComplete(backup));
    }

    private static boolean isComplete(RedisClusterPlusBackup backup) {
        return Backups.phase(backup) == BackupStatus.Phase.COMPLETED;
    }

    private String sign(String schedule, RedisClusterPlusBackup backup, boolean complete) {
        BackupOrigin origin = BackupOrigin.of(backup);
        Location folder = Backups.folder(backup);
        Location.S3 s3 = folder.s3();
        String store = s3 == null ? requireNonNull(folder.volume()).claimName() : s3.endpoint() + "/" + s3.bucket();
        return hmac(String.join(
                "\n",
                schedule,
                origin.name(),
                origin.uid(),
                origin.createdAt(),
                store,
                folder.path(),
                Boolean.toString(complete)));
    }

    /** A name that nobody else can have taken beforehand. */
    String unguessable(String name) {
        return name + "-" + hmac(name).substring(0, 6);
    }

    private String hmac(String text) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key.getBytes(UTF_8), "HmacSHA256"));
            return HexFormat.of().formatHex(mac.doFinal(text.getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java runtime has HMAC-SHA256", e);
        }
    }

    @Override
    public String toString() {
        return "the key of " + SECRET;
    }
}
