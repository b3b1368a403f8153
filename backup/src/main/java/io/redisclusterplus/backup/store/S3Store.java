package io.redisclusterplus.backup.store;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.redisclusterplus.backup.timings.BackupTimings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.MultipartUpload;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.NoSuchUploadException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/**
 * A folder in a bucket. A file goes up in parts, and all files together have two in memory. The store checks each
 * against its Content-MD5, which unlike S3's newer checksums every compatible store knows.
 */
public final class S3Store implements Store {
    private static final Logger LOG = LoggerFactory.getLogger(S3Store.class);

    /** Every part of an upload but the last has this size, as some stores demand. */
    private static final int PART_BYTES = 16 << 20;

    private static final int MAX_PARTS = 10_000;
    private static final int PARTS_IN_MEMORY = 2;

    /** The HTTP statuses that mean a wrong region, login or bucket, which no retry mends. */
    private static final Set<Integer> FINAL_ANSWERS = Set.of(301, 401, 403, 404);

    private final S3Client client;
    private final S3Secret secret;
    private final String bucket;
    private final String prefix;

    /** A turn to hold a part in memory. Turns are fair, so that no shard's snapshot goes unread for long. */
    private final Semaphore turns = new Semaphore(PARTS_IN_MEMORY, true);

    private final Queue<ByteBuffer> spareBuffers = new ConcurrentLinkedQueue<>();

    /**
     * Where a bucket is.
     *
     * @param endpoint null for AWS
     */
    public record Bucket(String name, @Nullable URI endpoint, String region, boolean pathStyle) {}

    public S3Store(Bucket bucket, String folder, S3Secret secret) throws IOException {
        this.bucket = bucket.name();
        this.secret = secret;
        prefix = folder.isEmpty() ? "" : folder + "/";
        TrustManager[] trust = secret.trust();
        client = S3Client.builder()
                .httpClientBuilder(UrlConnectionHttpClient.builder()
                        .connectionTimeout(BackupTimings.TIME_TO_CONNECT)
                        .socketTimeout(Duration.ofSeconds(60))
                        .tlsTrustManagersProvider(() -> trust))
                .overrideConfiguration(settings -> settings.apiCallAttemptTimeout(Duration.ofMinutes(2)))
                .defaultsMode(DefaultsMode.STANDARD)
                .credentialsProvider(secret.credentials())
                .region(Region.of(bucket.region()))
                .endpointOverride(bucket.endpoint())
                .forcePathStyle(bucket.pathStyle())
                .serviceConfiguration(settings -> settings.chunkedEncodingEnabled(false))
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .build();
    }

    @Override
    public Upload create(String file) {
        return new Parts(prefix + file);
    }

    @Override
    public boolean has(String file) throws IOException {
        String key = prefix + file;
        try {
            client.headObject(request -> request.bucket(bucket).key(key));
            return true;
        } catch (NoSuchKeyException e) {
            return false;
        } catch (SdkException e) {
            throw failure("look for", key, e);
        }
    }

    @Override
    public Optional<InputStream> open(String file) throws IOException {
        String key = prefix + file;
        try {
            return Optional.of(
                    client.getObject(request -> request.bucket(bucket).key(key)));
        } catch (NoSuchKeyException e) {
            return Optional.empty();
        } catch (SdkException e) {
            throw failure("read", key, e);
        }
    }

    @Override
    public void delete(String file) throws IOException {
        String key = prefix + file;
        try {
            client.deleteObject(request -> request.bucket(bucket).key(key));
        } catch (NoSuchKeyException e) {
            // S3 itself does not mind, but some stores do.
        } catch (SdkException e) {
            throw failure("delete", key, e);
        }
        abortAll(key);
    }

    private void abortAll(String key) {
        try {
            for (MultipartUpload left : client.listMultipartUploads(
                            request -> request.bucket(bucket).prefix(key))
                    .uploads()) {
                if (left.key().equals(key)) {
                    abort(key, left.uploadId());
                }
            }
        } catch (NoSuchUploadException e) {
            // There are none.
        } catch (SdkException e) {
            LOG.warn(failure("look for unfinished uploads of", key, e).getMessage());
        }
    }

    private void abort(String key, String uploadId) {
        client.abortMultipartUpload(request -> request.bucket(bucket).key(key).uploadId(uploadId));
    }

    /** The SDK's failure in redacted words. It has no cause attached, since that text is not redacted. */
    private IOException failure(String verb, String key, SdkException cause) {
        String why = cause instanceof S3Exception refusal
                        && refusal.awsErrorDetails().errorCode() != null
                ? refusal.awsErrorDetails().errorCode() + ": "
                        + requireNonNullElse(refusal.awsErrorDetails().errorMessage(), "refused")
                : requireNonNullElse(cause.getMessage(), cause.toString());
        if (cause.getCause() instanceof UnknownHostException unknown) {
            why = "no host is called " + unknown.getMessage();
        }
        String message = "cannot " + verb + " s3://" + bucket + "/" + key + ": " + secret.redact(why);
        return cause instanceof S3Exception refusal && FINAL_ANSWERS.contains(refusal.statusCode())
                ? new PermanentException(message)
                : new IOException(message);
    }

    @Override
    public void close() {
        client.close();
    }

    @Override
    public String toString() {
        return "s3://" + bucket + "/" + prefix;
    }

    /** One request for a file that fits in a part, and a multipart upload for a larger one. */
    private final class Parts implements Upload {
        private final String key;

        private final List<CompletedPart> sent = new ArrayList<>();
        private @Nullable ByteBuffer buffer;
        private @Nullable String uploadId;

        /** The store may have begun an upload whose id never arrived. */
        private boolean unfinished;

        Parts(String key) {
            this.key = key;
        }

        @Override
        public void write(byte[] bytes, int length) throws IOException {
            for (int done = 0; done < length; ) {
                if (!part().hasRemaining()) {
                    sendPart();
                }
                ByteBuffer part = part();
                int count = Math.min(length - done, part.remaining());
                part.put(bytes, done, count);
                done += count;
            }
        }

        private ByteBuffer part() throws InterruptedIOException {
            if (buffer == null) {
                try {
                    turns.acquire();
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                    throw new InterruptedIOException("stopped");
                }
                buffer = requireNonNullElseGet(spareBuffers.poll(), () -> ByteBuffer.allocate(PART_BYTES));
            }
            return buffer;
        }

        private void endTurn() {
            if (buffer != null) {
                spareBuffers.add(buffer.clear());
                buffer = null;
                turns.release();
            }
        }

        private void sendPart() throws IOException {
            ByteBuffer part = part();
            int number = sent.size() + 1;
            if (number > MAX_PARTS) {
                throw new PermanentException("a file in a bucket is limited to 10,000 parts of 16 MiB. Use a volume");
            }
            try {
                if (uploadId == null) {
                    unfinished = true;
                    uploadId = client.createMultipartUpload(
                                    request -> request.bucket(bucket).key(key))
                            .uploadId();
                }
                String tag = client.uploadPart(
                                request -> request.bucket(bucket)
                                        .key(key)
                                        .uploadId(uploadId)
                                        .partNumber(number)
                                        .contentMD5(md5(part)),
                                body(part))
                        .eTag();
                sent.add(CompletedPart.builder().partNumber(number).eTag(tag).build());
                endTurn();
            } catch (SdkException e) {
                throw failure("write", key, e);
            }
        }

        @Override
        public void commit() throws IOException {
            ByteBuffer part = part();
            try {
                if (uploadId == null) {
                    client.putObject(request -> request.bucket(bucket).key(key).contentMD5(md5(part)), body(part));
                    return;
                }
                sendPart();
                client.completeMultipartUpload(request -> request.bucket(bucket)
                        .key(key)
                        .uploadId(uploadId)
                        .multipartUpload(upload -> upload.parts(sent)));
                unfinished = false;
            } catch (SdkException e) {
                throw failure("write", key, e);
            }
        }

        /** A body that reads the part in place. The SDK's own bodies would copy it. */
        private RequestBody body(ByteBuffer part) {
            return RequestBody.fromContentProvider(
                    () -> new ByteArrayInputStream(part.array(), part.arrayOffset(), part.position()),
                    part.position(),
                    "application/octet-stream");
        }

        private String md5(ByteBuffer part) {
            try {
                MessageDigest digest = MessageDigest.getInstance("MD5");
                digest.update(part.duplicate().flip());
                return Base64.getEncoder().encodeToString(digest.digest());
            } catch (NoSuchAlgorithmException e) {
                throw new IllegalStateException("this Java runtime lacks MD5", e);
            }
        }

        @Override
        public void close() throws IOException {
            endTurn();
            if (!unfinished) {
                return;
            }
            // A signal ends an upload by an interrupt, and the SDK sends nothing from an interrupted thread.
            boolean interrupted = Thread.interrupted();
            try {
                if (uploadId == null) {
                    abortAll(key);
                } else {
                    abort(key, uploadId);
                }
            } catch (SdkException e) {
                throw failure("call off the upload of", key, e);
            } finally {
                if (interrupted) {
                    Thread.currentThread().interrupt();
                }
            }
        }
    }
}
