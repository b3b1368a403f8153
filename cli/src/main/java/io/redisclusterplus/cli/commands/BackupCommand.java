package io.redisclusterplus.cli.commands;

import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.redisclusterplus.api.BackupSpec;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.BackupStatus.Phase;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.api.RedisClusterPlusBackupSchedule;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.text.TerminalText;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "backup",
        description = "Takes a backup: to a bucket, to a volume, or where the group's schedule puts them.")
final class BackupCommand extends Subcommand {
    @Mixin
    private GroupName group;

    @Option(names = "--name", paramLabel = "NAME", description = "The backup's name. By default, one is generated.")
    private @Nullable String name;

    @Option(names = "--volume", paramLabel = "CLAIM", description = "A PersistentVolumeClaim to write to.")
    private @Nullable String volume;

    @Option(names = "--bucket", paramLabel = "BUCKET", description = "An S3 bucket to write to.")
    private @Nullable String bucket;

    @Option(
            names = "--secret",
            paramLabel = "NAME",
            description = "The Secret with the bucket's AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.")
    private @Nullable String secret;

    @Option(names = "--endpoint", paramLabel = "URL", description = "The bucket's store, if it is not AWS.")
    private @Nullable String endpoint;

    @Option(names = "--region", paramLabel = "REGION", description = "The bucket's region.")
    private @Nullable String region;

    @Option(names = "--path", paramLabel = "FOLDER", description = "The folder in the bucket or on the volume.")
    private @Nullable String path;

    @Mixin
    private Waiting waiting;

    @Mixin
    private Output output;

    private String lastMessage = "";

    @Override
    public Integer call() throws InterruptedException {
        Optional<Location> given = destination();
        try (Kube kube = root.connect()) {
            String cluster = group.in(kube).getMetadata().getName();
            RedisClusterPlusBackup wanted = new RedisClusterPlusBackup();
            wanted.setMetadata(new ObjectMetaBuilder()
                    .withNamespace(kube.namespace())
                    .withName(name)
                    .withGenerateName(name == null ? cluster + "-" : null)
                    .build());
            wanted.setSpec(new BackupSpec(cluster, given.orElseGet(() -> scheduled(kube, cluster)), null, null));
            RedisClusterPlusBackup created = kube.client().resource(wanted).create();
            String title = "rcpbackup/" + created.getMetadata().getName();
            if (!waiting.wanted()) {
                output.print(created, () -> title + " created\n");
                return 0;
            }
            output.note(title + " created");
            RedisClusterPlusBackup done = waiting.until(
                            () -> finished(kube.client().resource(created).get(), title))
                    .orElseThrow(() -> new FailureException(title + " has not finished yet, and goes on"));
            output.print(done, () -> title + " completed: " + lastMessage + "\n");
            return 0;
        }
    }

    private Optional<Location> destination() {
        if (bucket == null && (secret != null || endpoint != null || region != null)) {
            throw new FailureException("--secret, --endpoint and --region go with --bucket");
        }
        if (bucket == null) {
            return Optional.ofNullable(volume).map(claim -> new Location(null, new Location.Volume(claim), path));
        }
        if (volume != null || secret == null) {
            throw new FailureException(volume != null ? "give either --bucket or --volume" : "--bucket needs --secret");
        }
        return Optional.of(new Location(new Location.S3(bucket, endpoint, region, null, secret, null), null, path));
    }

    private Location scheduled(Kube kube, String cluster) {
        List<Location> places = kube
                .client()
                .resources(RedisClusterPlusBackupSchedule.class)
                .inNamespace(kube.namespace())
                .list()
                .getItems()
                .stream()
                .filter(schedule -> schedule.getSpec().cluster().equals(cluster))
                .map(schedule -> schedule.getSpec().destination())
                .distinct()
                .toList();
        if (places.size() != 1) {
            throw new FailureException(
                    cluster + (places.isEmpty() ? " has no backup schedule" : "'s schedules have several destinations")
                            + ", so say where to write: --volume CLAIM, or --bucket BUCKET --secret NAME");
        }
        Location place = places.getFirst();
        return path == null ? place : new Location(place.s3(), place.volume(), path);
    }

    private Optional<RedisClusterPlusBackup> finished(@Nullable RedisClusterPlusBackup backup, String title) {
        if (backup == null) {
            throw new FailureException(title + " has been deleted");
        }
        BackupStatus status = backup.getStatus();
        if (status == null || status.message() == null) {
            return Optional.empty();
        }
        if (status.phase() == Phase.FAILED) {
            throw new FailureException(title + " failed: " + status.message());
        }
        String message = TerminalText.plain(status.message());
        if (status.phase() != Phase.COMPLETED && !message.equals(lastMessage)) {
            output.note(message);
        }
        lastMessage = message;
        return status.phase() == Phase.COMPLETED ? Optional.of(backup) : Optional.empty();
    }
}
