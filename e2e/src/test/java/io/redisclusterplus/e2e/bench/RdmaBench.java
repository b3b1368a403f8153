package io.redisclusterplus.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.e2e.ForkedTestRunner;
import io.redisclusterplus.e2e.ProcessTest;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.Report;
import io.redisclusterplus.testkit.Usage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class RdmaBench {
    private static final String CARD = System.getProperty("rcp.rdma.address", "");

    @Test
    void onSoftRoce() throws IOException {
        assumeTrue(CARD.isEmpty(), "a real card was named");
        Report report = new Report("rdma");
        report.table("Soft-RoCE on an emulated processor", "Rate", "Source's CPU for each GB");
        // What the guest writes is thrown away, so its rows come through its output.
        ForkedTestRunner.inRdmaGuest(InGuest.class)
                .lines()
                .filter(line -> line.startsWith("row;"))
                .forEach(line -> report.row((Object[]) line.substring(4).split(";")));
    }

    @Test
    void onThisMachinesCard() throws Exception {
        assumeTrue(!CARD.isEmpty(), "no card was named; use: make bench SUITE=rdma ADDRESS=IP");
        Report report = new Report("rdma-card");
        report.table("The card at " + CARD, "Rate", "Source's CPU for each GB");
        InGuest copies = new InGuest();
        try {
            copies.rows(CARD, 2_000_000_000L).forEach(row -> report.row(row.toArray()));
        } finally {
            copies.endAll();
        }
    }

    static class InGuest extends ProcessTest {
        private static final int RUNS = 3;

        @Test
        void measure() throws IOException {
            rows("10.99.0.1", 200_000_000).forEach(row -> System.out.println("row;" + String.join(";", row)));
        }

        List<List<String>> rows(String address, long bytes) throws IOException {
            String port = Integer.toString(Ports.free());
            Process source = tableCopy("serve", address, port, Long.toString(bytes));
            assertThat(source.inputReader().readLine()).isEqualTo("Listening");
            Process reader = tableCopy("read", address, port);
            Map<String, List<double[]>> runs = new LinkedHashMap<>();
            for (int run = 0; run < RUNS; run++) {
                runs.computeIfAbsent("ib_read_bw, 1 MiB reads, 4 in flight", any -> new ArrayList<>())
                        .add(new double[] {readBandwidth(address), Double.NaN});
                for (String transport : List.of("RDMA", "TCP")) {
                    double cpu = Usage.cpuSeconds(source.pid());
                    reader.outputWriter().append(transport).append('\n').flush();
                    double rate = Double.parseDouble(reader.inputReader().readLine());
                    runs.computeIfAbsent("Table to table, " + transport, any -> new ArrayList<>())
                            .add(new double[] {rate, (Usage.cpuSeconds(source.pid()) - cpu) * 1e9 / bytes});
                }
            }
            List<List<String>> rows = new ArrayList<>();
            runs.forEach((what, its) -> {
                double cpu = Report.median(its, run -> run[1]);
                rows.add(List.of(
                        what,
                        megabytes(Report.median(its, run -> run[0])),
                        Double.isNaN(cpu) ? " " : Report.seconds(cpu)));
            });
            return rows;
        }

        /** With the libraries and the access that {@code rcp-sync} has. */
        private Process tableCopy(String... arguments) throws IOException {
            Path lib = Path.of("dist/lib/rcp-sync").toAbsolutePath();
            List<String> command = new ArrayList<>(ForkedTestRunner.java());
            command.addAll(List.of(
                    "--enable-native-access=ALL-UNNAMED",
                    "--add-exports=java.base/sun.nio.ch=ALL-UNNAMED",
                    "-Djava.library.path=" + lib,
                    "-DZstdNativePath=" + lib.resolve("libzstd-jni.so"),
                    TableCopy.class.getName()));
            Process process = new ProcessBuilder(with(command, arguments))
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            own(() -> Commands.kill(process));
            return process;
        }

        private double readBandwidth(String address) throws IOException {
            List<String> command = List.of("ib_read_bw", "-R", "-F", "-s", "1048576", "-t", "4", "-n", "160");
            Process server = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            own(() -> Commands.kill(server));
            String output = Eventually.waiting("ib_read_bw")
                    .atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofSeconds(1))
                    .until(
                            () -> Commands.attempt(new ProcessBuilder(with(command, address)), ""),
                            result -> result.status() == 0)
                    .output();
            Matcher row =
                    Pattern.compile("1048576\\s+\\d+\\s+[\\d.]+\\s+([\\d.]+)").matcher(output);
            assertThat(row.find()).as(output).isTrue();
            return Double.parseDouble(row.group(1)) * (1 << 20);
        }

        private static String megabytes(double bytesPerSecond) {
            return Math.round(bytesPerSecond / 1e6) + " MB/s";
        }
    }
}
