package io.redisclusterplus.cli.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.text.TerminalText;
import java.io.PrintWriter;
import java.net.ConnectException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The entry point, and the options that choose a cluster. As with kubectl, every failure has the exit code 1. */
@Command(
        name = "kubectl rcp",
        description = "Shows and handles RedisClusterPlus groups.",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = KubectlRcp.Version.class,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100)
public final class KubectlRcp {
    private static final Pattern DURATION = Pattern.compile("(?=.)(\\d{1,4}h)?(\\d{1,6}m)?(\\d{1,8}s)?");

    @Option(
            names = {"-n", "--namespace"},
            paramLabel = "NAMESPACE",
            scope = ScopeType.INHERIT,
            order = 100,
            description = "By default, the context's.")
    private @Nullable String namespace;

    @Option(
            names = "--context",
            paramLabel = "NAME",
            scope = ScopeType.INHERIT,
            order = 101,
            description = "The kubeconfig context to use.")
    private @Nullable String context;

    @Option(
            names = "--kubeconfig",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            order = 102,
            description = "By default, $KUBECONFIG or ~/.kube/config.")
    private @Nullable Path kubeconfig;

    public static void main(String[] arguments) {
        // No kubectl that this started may outlive it.
        Runtime.getRuntime()
                .addShutdownHook(new Thread(() -> ProcessHandle.current()
                        .children()
                        .filter(child -> child.info()
                                .command()
                                .filter(it -> it.contains("kubectl"))
                                .isPresent())
                        .forEach(ProcessHandle::destroy)));
        if (arguments.length > 0 && arguments[0].equals("__complete")) {
            System.out.print(Completion.of(List.of(arguments).subList(1, arguments.length)));
            System.exit(0);
        }
        // YAML and JSON are UTF-8 in any locale.
        System.exit(commandLine()
                .setOut(new PrintWriter(System.out, true, UTF_8))
                .execute(arguments.length == 0 ? new String[] {"--help"} : arguments));
    }

    static CommandLine commandLine() {
        return new CommandLine(new KubectlRcp())
                .addSubcommand(new StatusCommand())
                .addSubcommand(new SwitchoverCommand())
                .addSubcommand(new RestartCommand())
                .addSubcommand(new RotateTokenCommand())
                .addSubcommand(new BackupCommand())
                .addSubcommand(new ForecastCommand())
                .addSubcommand(new CliCommand())
                .addSubcommand(new ConsoleCommand())
                .addSubcommand(new DoctorCommand())
                .addSubcommand(new ReportCommand())
                .addSubcommand(new MigrateCommand())
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Duration.class, KubectlRcp::duration)
                .setParameterExceptionHandler((failure, arguments) -> complain(failure))
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    command.getErr().println(TerminalText.plain(explain(failure)));
                    return 1;
                });
    }

    Kube connect() {
        return Kube.connect(kubeconfig, context, namespace);
    }

    /** The namespace that the command line gave, and not the context's. */
    @Nullable
    String namespace() {
        return namespace;
    }

    List<String> contexts() {
        return Kube.config(kubeconfig, null).getContexts().stream()
                .map(it -> it.getName())
                .toList();
    }

    private static int complain(ParameterException failure) {
        CommandLine command = failure.getCommandLine();
        command.getErr()
                .println("error: " + String.valueOf(failure.getMessage()).replaceFirst("^Error: ", ""));
        CommandLine.UnmatchedArgumentException.printSuggestions(failure, command.getErr());
        command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help' for usage.");
        return 1;
    }

    private static String explain(Exception failure) throws Exception {
        if (failure instanceof FailureException) {
            return "error: " + failure.getMessage();
        }
        if (!(failure instanceof KubernetesClientException refusal)) {
            throw failure;
        }
        if (refusal.getStatus() != null) {
            return "Error from server (" + refusal.getStatus().getReason() + "): "
                    + refusal.getStatus().getMessage();
        }
        Throwable cause = failure;
        while (cause.getCause() != null && !(cause instanceof ConnectException)) {
            cause = cause.getCause();
        }
        return "Unable to connect to the server: "
                + requireNonNullElse(
                        cause.getMessage(),
                        cause instanceof ConnectException ? "nothing answers at its address" : cause.toString());
    }

    private static Duration duration(String text) {
        Matcher parts = DURATION.matcher(text);
        if (!parts.matches()) {
            throw new CommandLine.TypeConversionException("'" + text + "' is not a time such as 30s, 5m or 1h30m");
        }
        return Duration.parse("PT" + text.toUpperCase(Locale.ROOT));
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "kubectl-rcp "
                        + requireNonNullElse(KubectlRcp.class.getPackage().getImplementationVersion(), "unpackaged")
            };
        }
    }
}
