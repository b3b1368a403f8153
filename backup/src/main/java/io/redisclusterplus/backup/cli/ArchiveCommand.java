package io.redisclusterplus.backup.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.store.PermanentException;
import io.redisclusterplus.backup.store.S3Secret;
import io.redisclusterplus.backup.store.S3Store;
import io.redisclusterplus.backup.store.Store;
import io.redisclusterplus.backup.store.VolumeStore;
import io.redisclusterplus.text.Text;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Option;

/** What every command has: a backup's folder, and a file for its result or for why it failed. */
abstract class ArchiveCommand implements Callable<Integer> {
    private static final int FAILED = 1;
    private static final int REFUSED = 3;

    @Option(names = "--path", required = true, description = "The backup's folder, in the bucket or on the volume.")
    private String path;

    @ArgGroup(multiplicity = "1")
    private @Nullable Where where;

    @Option(names = "--result", paramLabel = "FILE", description = "Gets the result, or why it failed.")
    private @Nullable Path result;

    static final class Where {
        @Option(names = "--volume", paramLabel = "FOLDER", description = "Where the volume is mounted.")
        private @Nullable Path volume;

        @ArgGroup(exclusive = false)
        private @Nullable S3 s3;
    }

    static final class S3 {
        @Option(names = "--bucket", required = true, description = "The bucket's name.")
        private String bucket;

        @Option(
                names = "--s3-secret",
                paramLabel = "FOLDER",
                description = "Has the files AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY,"
                        + " and may have AWS_SESSION_TOKEN and ca.crt.")
        private @Nullable Path secret;

        @Option(
                names = "--workload-identity",
                arity = "1",
                description = "Log in as the pod's ServiceAccount, and not with the keys of --s3-secret.")
        private boolean workloadIdentity;

        @Option(names = "--endpoint", paramLabel = "URL", description = "By default, AWS.")
        private @Nullable URI endpoint;

        @Option(names = "--region", description = "By default, us-east-1.")
        private @Nullable String region;

        @Option(names = "--path-style", arity = "1", description = "By default, true with an endpoint.")
        private @Nullable Boolean pathStyle;
    }

    /** Does the work, and returns the text for standard output and for {@code --result}. */
    abstract String run(Archive archive) throws IOException;

    @Override
    public final Integer call() throws IOException {
        String outcome;
        int status = 0;
        try (Store store = open()) {
            outcome = run(new Archive(store));
            System.out.println(outcome);
        } catch (IOException e) {
            outcome = Thread.interrupted() ? "it was stopped" : Text.reason(e);
            status = e instanceof PermanentException ? REFUSED : FAILED;
            System.err.println("rcp-backup: " + outcome);
        }
        if (result != null) {
            Files.writeString(result, outcome);
        }
        return status;
    }

    private Store open() throws IOException {
        List<String> steps =
                Stream.of(path.split("/")).filter(step -> !step.isEmpty()).toList();
        if (steps.contains("..")) {
            throw new PermanentException("the path must not have a folder called ..");
        }
        String folder = String.join("/", steps);
        S3 s3 = requireNonNull(where).s3;
        if (s3 == null) {
            return new VolumeStore(requireNonNull(where.volume).resolve(folder));
        }
        S3Store.Bucket bucket = new S3Store.Bucket(
                s3.bucket,
                s3.endpoint,
                requireNonNullElse(s3.region, "us-east-1"),
                requireNonNullElse(s3.pathStyle, s3.endpoint != null));
        return new S3Store(bucket, folder, new S3Secret(s3.secret, s3.workloadIdentity));
    }
}
