package io.redisclusterplus.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Cluster;
import io.redisclusterplus.e2e.cluster.Clusters;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** {@code make chaos}: every fault, several times, and a table of how it went. */
@ExtendWith(Clusters.class)
class ChaosRun {
    @Test
    void everyFaultKeepsTheInvariants(Cluster cluster) throws IOException {
        Sandbox sandbox = Sandbox.required(cluster);
        int rounds = Integer.getInteger("rounds", 3);
        String only = System.getProperty("faults", ".*");
        List<String> failures = new ArrayList<>();
        Report report = new Report("chaos");
        report.table("Fault", "Passed", "Writes", "Lost", "Lost after WAIT 1", "Masters", "Longest pause");
        for (Fault fault :
                Stream.of(Fault.values()).filter(it -> it.name().matches(only)).toList()) {
            List<Fault.Outcome> outcomes = new ArrayList<>();
            for (int round = 0; round < rounds; round++) {
                try {
                    outcomes.add(fault.run(sandbox));
                } catch (Exception | AssertionError e) {
                    e.printStackTrace();
                    failures.add(fault + ": "
                            + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
                }
            }
            report.row(
                    fault.name().toLowerCase(Locale.ROOT).replace('_', ' '),
                    outcomes.size() + "/" + rounds,
                    outcomes.stream().mapToInt(Fault.Outcome::acknowledged).sum(),
                    outcomes.stream().mapToInt(Fault.Outcome::lost).sum(),
                    outcomes.stream().mapToInt(Fault.Outcome::confirmedLost).sum(),
                    outcomes.stream().mapToLong(Fault.Outcome::masters).max().orElse(0),
                    Report.seconds(outcomes.stream()
                            .mapToDouble(it -> it.longestGap().toNanos() / 1e9)
                            .max()
                            .orElse(0)));
        }
        assertThat(failures).isEmpty();
    }
}
