package io.redisclusterplus.cli.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.api.model.Pod;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.cluster.Kubectl;
import io.redisclusterplus.cli.cluster.Operators;
import java.io.BufferedReader;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "console", description = "Opens the web console through a port-forward, until you interrupt it.")
final class ConsoleCommand extends Subcommand {
    private static final Pattern FORWARDING = Pattern.compile("Forwarding from 127\\.0\\.0\\.1:(\\d{1,5}) .*");
    private static final Duration FOR_ANOTHER_POD = Duration.ofMinutes(2);
    private static final Duration BEFORE_ANOTHER_TRY = Duration.ofSeconds(1);

    @Spec
    private CommandSpec command;

    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "NAME",
            description = "The group to start at. By default, the list.")
    private @Nullable String name;

    @Option(names = "--port", paramLabel = "PORT", description = "The port on 127.0.0.1. By default, a free one.")
    private int port;

    @Option(names = "--no-browser", arity = "0", description = "Only prints the address.")
    private boolean noBrowser;

    @Option(
            names = "--operator-namespace",
            paramLabel = "NAMESPACE",
            description = "Where the operator runs. By default, it is looked for.")
    private @Nullable String operatorNamespace;

    private boolean announced;
    private String lastWords = "";

    /** A forward ends with its pod, and is then made again on the same port. */
    @Override
    public Integer call() throws IOException, InterruptedException {
        if (port < 0 || port > 65_535) {
            throw new FailureException("--port must be from 1 to 65535");
        }
        try (Kube kube = root.connect()) {
            String page = name == null
                    ? ""
                    : "#/" + kube.namespace() + "/"
                            + kube.group(name).getMetadata().getName();
            Operators operators = new Operators(kube, operatorNamespace);
            Pod first = operators
                    .ready()
                    .orElseThrow(() -> new FailureException("no operator pod is ready. Is the chart installed?"));
            for (Optional<Pod> pod = Optional.of(first);
                    pod.isPresent();
                    pod = Kube.await(FOR_ANOTHER_POD, operators::ready)) {
                forward(kube, pod.get(), page);
                if (!announced) {
                    break;
                }
                command.commandLine()
                        .getErr()
                        .println("The port-forward has ended, and is being made again: " + lastWords);
                Thread.sleep(BEFORE_ANOTHER_TRY);
            }
        }
        throw new FailureException("no port-forward to the operator: " + lastWords);
    }

    private void forward(Kube kube, Pod operator, String page) throws IOException {
        List<String> arguments = List.of(
                "port-forward",
                "--address=127.0.0.1",
                operator.getMetadata().getName(),
                (port == 0 ? "" : port) + ":" + WellKnown.CONSOLE_PORT);
        Process forward = Kubectl.start(kube.kubectl()
                .command(operator.getMetadata().getNamespace(), arguments)
                .redirectErrorStream(true));
        try (BufferedReader lines = forward.inputReader(UTF_8)) {
            for (String line; (line = lines.readLine()) != null; ) {
                Matcher forwarding = FORWARDING.matcher(line);
                if (forwarding.matches() && !announced) {
                    announced = true;
                    port = Integer.parseInt(forwarding.group(1));
                    announce("http://127.0.0.1:" + port + "/" + page);
                }
                lastWords = line.replaceFirst("^error: ", "");
            }
        }
    }

    private void announce(String address) {
        command.commandLine().getOut().println("The console is at " + address);
        if (noBrowser || !Terminal.attached()) {
            return;
        }
        try {
            new ProcessBuilder(System.getProperty("os.name").startsWith("Mac") ? "open" : "xdg-open", address)
                    .redirectOutput(Redirect.DISCARD)
                    .redirectError(Redirect.DISCARD)
                    .start();
        } catch (IOException e) {
            command.commandLine().getErr().println("No browser could be started, so open that address yourself.");
        }
    }
}
