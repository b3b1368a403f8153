package io.redisclusterplus.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.e2e.ForkedTestRunner;
import io.redisclusterplus.e2e.ProcessTest;
import io.redisclusterplus.e2e.Product;
import io.redisclusterplus.e2e.Report;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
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
        report.table("Soft-RoCE on an emulated processor", "Rate");
        // What the guest writes is thrown away, so its rows come through its output.
        ForkedTestRunner.inRdmaGuest(InGuest.class)
                .lines()
                .filter(line -> line.startsWith("row;"))
                .forEach(line -> report.row((Object[]) line.substring(4).split(";")));
    }

    @Test
    void onThisMachinesCard() throws Exception {
        assumeTrue(!CARD.isEmpty(), "no card was named; use: make bench-rdma ADDRESS=IP");
        Report report = new Report("rdma-card");
        report.table("The card at " + CARD, "Rate");
        InGuest fills = new InGuest();
        try {
            fills.rates(CARD, 10_000).forEach(report::row);
        } finally {
            fills.endAll();
        }
    }

    static class InGuest extends ProcessTest {
        @Test
        void measure() throws IOException {
            rates("10.99.0.1", 500).forEach((what, rate) -> System.out.println("row;" + what + ";" + rate));
        }

        Map<String, String> rates(String address, int images) throws IOException {
            Map<String, String> rates = new LinkedHashMap<>();
            rates.put("ib_read_bw, 128 KiB reads, 8 in flight", megabytes(readBandwidth(address)));
            RedisServer master = redisWithImages(images);
            String source = freeAddress();
            serve(master, source, "--rdma-address", address, "--keep", "600", "--table-size", "2Gi");
            // The first pull has the snapshot taken. The others find it in the table, so they time reading and loading.
            for (String transport : List.of("tcp", "rdma", "tcp")) {
                try (RedisServer replica = RedisServer.start()) {
                    Product pull = pull(source, replica, "--transport", transport, "--rdma-address", address)
                            .awaitOutput("%");
                    long start = System.nanoTime();
                    pull.awaitOutput("100%");
                    double seconds = (System.nanoTime() - start) / 1e9;
                    pull.endsWith(0);
                    assertThat(replica.digest()).isEqualTo(master.digest());
                    rates.put(
                            "rcp-sync over " + transport.toUpperCase(Locale.ROOT) + ", into Redis",
                            megabytes(images * 93_696.0 / seconds));
                }
            }
            return rates;
        }

        private double readBandwidth(String address) throws IOException {
            List<String> command = List.of("ib_read_bw", "-R", "-F", "-s", "131072", "-t", "8", "-n", "1000");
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
                    Pattern.compile("131072\\s+\\d+\\s+[\\d.]+\\s+([\\d.]+)").matcher(output);
            assertThat(row.find()).as(output).isTrue();
            return Double.parseDouble(row.group(1)) * (1 << 20);
        }

        private static String megabytes(double bytesPerSecond) {
            return Math.round(bytesPerSecond / 1e6) + " MB/s";
        }
    }
}
