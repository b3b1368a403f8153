package io.redisclusterplus.cli.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.cli.cluster.Kubectl;
import io.redisclusterplus.cli.doctor.Finding.Result;
import java.io.BufferedReader;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Has one pod read from another by RDMA, by running {@code rcp-sync check} in both. The reader tells its address, the
 * source answers with a ticket for that address, and the reader is given the ticket.
 *
 * @param check the command for a pod and an option
 * @param timeoutSeconds the group's failover timeout, since slow nodes are slow to start a check too
 */
record Trial(BiFunction<String, String, ProcessBuilder> check, int timeoutSeconds) {
    private static final Pattern LINE = Pattern.compile("(memlock|device|offer|read) (ok|warning|failed) (.*)");
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final String READ = "read";

    List<Finding> between(String source, String reader) {
        List<Finding> findings = new ArrayList<>();
        try (Run reading = new Run(reader, check.apply(reader, "--read"), timeoutSeconds)) {
            findings.addAll(reading.until("device"));
            Finding device = findings.getLast();
            if (device.result() == Result.FAILED) {
                findings.add(Finding.failed(READ, reader, "no RDMA read can be made until that is mended", null));
                return findings;
            }
            try (Run offering = new Run(source, check.apply(source, "--offer-to=" + device.detail()), timeoutSeconds)) {
                Finding offer = offering.until("offer").getLast();
                if (offer.result() == Result.FAILED) {
                    findings.add(
                            Finding.failed(READ, reader, source + " offers nothing to read: " + offer.detail(), null));
                } else {
                    reading.send(offer.detail());
                    findings.addAll(reading.until(READ));
                }
            }
        }
        return findings;
    }

    private static @Nullable String remedy(String check, Result result) {
        if (result == Result.OK) {
            return null;
        }
        return switch (check) {
            case "memlock" ->
                "Set LimitMEMLOCK=infinity for the container runtime, or spec.sync.rdma.lockMemory to true.";
            case "device" ->
                "See that the device plugin mounts /dev/infiniband, and that"
                        + " spec.sync.rdma.network gives the pod an IPv4 address on that device.";
            default ->
                "See that the two devices reach each other: the same RDMA network and MTU,"
                        + " and UDP port 4791 open for RoCE.";
        };
    }

    /** One {@code rcp-sync check}. It ends by itself when its input does. */
    private static final class Run implements AutoCloseable {
        private final String pod;
        private final Process process;
        private final BufferedReader output;

        Run(String pod, ProcessBuilder command, int timeoutSeconds) {
            this.pod = pod;
            process = Kubectl.start(command.redirectErrorStream(true));
            output = process.inputReader(UTF_8);
            CompletableFuture.delayedExecutor(PATIENCE.toSeconds() * timeoutSeconds, TimeUnit.SECONDS)
                    .execute(process::destroy);
        }

        /** The findings of this run, up to that of the check {@code last} or the first that failed. */
        List<Finding> until(String last) {
            List<Finding> findings = new ArrayList<>();
            List<String> other = new ArrayList<>();
            for (String line; (line = next()) != null; ) {
                Matcher parts = LINE.matcher(line);
                if (!parts.matches()) {
                    other.add(line);
                    continue;
                }
                Result result = Result.valueOf(parts.group(2).toUpperCase(Locale.ROOT));
                findings.add(new Finding(parts.group(1), pod, result, parts.group(3), remedy(parts.group(1), result)));
                if (result == Result.FAILED || parts.group(1).equals(last)) {
                    return findings;
                }
            }
            findings.add(Finding.failed(last, pod, "rcp-sync check gave no answer. " + String.join(" ", other), null));
            return findings;
        }

        private @Nullable String next() {
            try {
                return output.readLine();
            } catch (IOException e) {
                return null;
            }
        }

        void send(String line) {
            try {
                process.outputWriter(UTF_8).append(line).append('\n').flush();
            } catch (IOException e) {
                // It has ended, which the next read shows.
                process.destroy();
            }
        }

        @Override
        public void close() {
            send("");
            process.onExit().join();
        }
    }
}
