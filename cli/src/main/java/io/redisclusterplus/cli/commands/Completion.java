package io.redisclusterplus.cli.commands;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.cluster.Roster;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** Answers kubectl's request for completions: a candidate on each line, then a directive for the shell. */
final class Completion {
    private static final String FILES = ":0\n";
    private static final String NO_FILES = ":4\n";

    private final KubectlRcp root;
    private final ParseResult parsed;

    private Completion(List<String> before) {
        CommandLine line = KubectlRcp.commandLine();
        root = line.getCommand();
        Stream.concat(Stream.of(line), line.getSubcommands().values().stream())
                .forEach(command -> command.getCommandSpec().parser().collectErrors(true));
        ParseResult all = line.parseArgs(before.toArray(String[]::new));
        parsed = all.hasSubcommand() ? all.subcommand() : all;
    }

    /** The completions of a command line, whose last word is the one being typed. */
    static String of(List<String> words) {
        String typed = words.isEmpty() ? "" : words.getLast();
        List<String> before = words.subList(0, Math.max(0, words.size() - 1));
        String option = before.isEmpty() ? "" : before.getLast();
        if (typed.startsWith("-") && typed.contains("=")) {
            option = typed.substring(0, typed.indexOf('='));
            typed = typed.substring(option.length() + 1);
        }
        if (option.equals("--kubeconfig") || (before.contains("migrate") && isFile(option, typed))) {
            return FILES;
        }
        String prefix = typed;
        try {
            return new Completion(before)
                            .candidates(option, typed)
                            .filter(candidate -> candidate.startsWith(prefix))
                            .map(candidate -> candidate + "\n")
                            .collect(Collectors.joining())
                    + NO_FILES;
        } catch (RuntimeException e) {
            // A cluster that cannot be asked must not garble the line that is being typed.
            return NO_FILES;
        }
    }

    private static boolean isFile(String before, String typed) {
        return !typed.startsWith("-") && (!before.startsWith("-") || before.matches("-f|--values"));
    }

    private Stream<String> candidates(String before, String typed) {
        CommandSpec command = parsed.commandSpec();
        OptionSpec option = command.optionsMap().get(before);
        if (option != null && option.arity().min() > 0) {
            return values(option.longestName());
        }
        if (typed.startsWith("-")) {
            return command.options().stream().map(it -> it.longestName() + "\t" + it.description()[0]);
        }
        if (command.parent() == null) {
            return command.subcommands().values().stream()
                    .map(it -> it.getCommandName() + "\t"
                            + it.getCommandSpec().usageMessage().description()[0]);
        }
        if (!parsed.hasMatchedPositional(0)) {
            return ask(kube -> names(kube.groups(false)));
        }
        return command.name().equals("switchover") && !parsed.hasMatchedPositional(1) ? members() : Stream.empty();
    }

    private Stream<String> values(String option) {
        return switch (option) {
            case "--output" -> Stream.of("json", "yaml");
            case "--context" -> root.contexts().stream();
            case "--namespace", "--operator-namespace" ->
                ask(kube -> names(kube.client().namespaces().list().getItems()));
            case "--pod" -> members();
            default -> Stream.empty();
        };
    }

    private Stream<String> members() {
        return ask(kube ->
                Roster.of(kube.group(parsed.matchedPositionalValue(0, null))).names());
    }

    private Stream<String> ask(Function<Kube, List<String>> question) {
        try (Kube kube = root.connect()) {
            return question.apply(kube).stream();
        }
    }

    private static List<String> names(List<? extends HasMetadata> objects) {
        return objects.stream().map(object -> object.getMetadata().getName()).toList();
    }
}
