package io.redisclusterplus.cli.commands;

import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.cluster.Operators;
import io.redisclusterplus.cli.report.BugReport;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "report",
        description = {
            "Prints a group's status, Events and logs for a bug report, with no secrets.",
            "Example: kubectl rcp report gallery >report.txt"
        })
final class ReportCommand extends Subcommand {
    private static final int MAX_LINES = 100_000;

    @Spec
    private CommandSpec command;

    @Mixin
    private GroupName name;

    @Option(
            names = "--tail",
            defaultValue = "500",
            paramLabel = "LINES",
            description = "How many lines of each log. 500 by default; 0 leaves the logs out.")
    private int tail;

    @Option(
            names = "--operator-namespace",
            paramLabel = "NAMESPACE",
            description = "Where the operator runs. By default, it is looked for.")
    private @Nullable String operatorNamespace;

    @Override
    public Integer call() {
        if (tail < 0 || tail > MAX_LINES) {
            throw new FailureException("--tail must be from 0 to " + MAX_LINES);
        }
        try (Kube kube = root.connect()) {
            PrintWriter out = command.commandLine().getOut();
            PrintWriter err = command.commandLine().getErr();
            new BugReport(kube, name.in(kube), out)
                    .write(command.version()[0], new Operators(kube, operatorNamespace), tail)
                    .forEach(gap -> err.println("warning: " + gap));
            if (out.checkError()) {
                throw new FailureException("the report could not be written");
            }
            err.println("The report names your pods, nodes, images and addresses. Read it before you share it.");
            return 0;
        }
    }
}
