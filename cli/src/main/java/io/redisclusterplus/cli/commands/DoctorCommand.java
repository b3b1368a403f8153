package io.redisclusterplus.cli.commands;

import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.doctor.Doctor;
import io.redisclusterplus.cli.doctor.Finding;
import io.redisclusterplus.cli.text.Columns;
import io.redisclusterplus.cli.text.TerminalText;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "doctor",
        description =
                "Checks the device plugin, the network attachment, memlock and an RDMA read, and says what to mend.")
final class DoctorCommand extends Subcommand {
    @Mixin
    private GroupName name;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        try (Kube kube = root.connect()) {
            List<Finding> findings = new Doctor(kube, name.in(kube)).examine();
            output.print(Map.of("checks", findings), () -> text(findings));
            return findings.stream().anyMatch(it -> it.result() == Finding.Result.FAILED) ? 1 : 0;
        }
    }

    private static String text(List<Finding> findings) {
        Columns table = new Columns().row("CHECK", "OF", "RESULT", "DETAIL");
        findings.forEach(it -> table.row(it.check(), it.subject(), it.result().word(), it.detail()));
        String remedies = findings.stream()
                .map(Finding::remedy)
                .filter(Objects::nonNull)
                .distinct()
                .map(remedy -> "- " + TerminalText.plain(remedy) + "\n")
                .collect(Collectors.joining());
        return table + (remedies.isEmpty() ? "" : "\nTo mend:\n" + remedies);
    }
}
