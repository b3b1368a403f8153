package io.redisclusterplus.sync.cli;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.sync.fill.table.TableHeader;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.TypeConversionException;

/** The entry point. */
@Command(
        name = "rcp-sync",
        description = "Fills Redis replicas from one shared snapshot in memory, over RDMA or TCP.",
        scope = CommandLine.ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = RcpSync.Version.class,
        sortOptions = false,
        showDefaultValues = true,
        usageHelpWidth = 100)
public final class RcpSync {
    private static final Duration TIME_TO_CLEAN_UP = Duration.ofSeconds(20);

    private RcpSync() {}

    public static void main(String[] arguments) {
        // A signal interrupts the command, which then puts Redis's settings back on its way out.
        Thread main = Thread.currentThread();
        CountDownLatch finished = new CountDownLatch(1);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(main, finished)));
        int status;
        try {
            status = commandLine(arguments).execute(arguments);
        } finally {
            finished.countDown();
        }
        System.exit(status);
    }

    private static void stop(Thread main, CountDownLatch finished) {
        main.interrupt();
        try {
            if (!finished.await(TIME_TO_CLEAN_UP.toSeconds(), TimeUnit.SECONDS)) {
                System.err.println("rcp-sync: stopped before it had cleaned up");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static CommandLine commandLine(String[] given) {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("serve", ServeCommand::new);
        commands.put("pull", PullCommand::new);
        commands.put("check", CheckCommand::new);
        commands.put("member", MemberCommand::new);
        // Reading a command's annotations is a good part of start-up, so only the one that was asked for is read.
        if (given.length > 0 && commands.containsKey(given[0])) {
            commands.keySet().retainAll(Set.of(given[0]));
        }
        CommandLine root = new CommandLine(new RcpSync());
        commands.values().forEach(command -> root.addSubcommand(command.get()));
        return root.setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .registerConverter(Address.class, converter(Address::parse))
                .registerConverter(Size.class, converter(text -> new Size(Text.parseSize(text))))
                .setParameterExceptionHandler((failure, arguments) -> complain(failure))
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (!(failure instanceof IOException)) {
                        throw failure;
                    }
                    command.getErr().println("rcp-sync: " + failure.getMessage() + hint(failure));
                    return 1;
                });
    }

    private static int complain(ParameterException failure) {
        CommandLine command = failure.getCommandLine();
        command.getErr().println("rcp-sync: " + failure.getMessage());
        command.getErr().println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return 2;
    }

    private static String hint(Exception failure) {
        return LoginOptions.isAboutLogin(failure) ? "\nGive the password in RCP_PASSWORD or --password-file." : "";
    }

    private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parse) {
        return text -> {
            try {
                return parse.apply(text);
            } catch (IllegalArgumentException | ArithmeticException e) {
                throw new TypeConversionException(e.getMessage());
            }
        };
    }

    /** Blocks until the process is told to stop. */
    static void awaitSignal() {
        try {
            new CountDownLatch(1).await();
        } catch (InterruptedException e) {
            // That is the signal.
        }
    }

    /** A number of bytes. */
    record Size(long bytes) {}

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = requireNonNullElse(RcpSync.class.getPackage().getImplementationVersion(), "unpackaged");
            return new String[] {"rcp-sync " + version + ", table format " + TableHeader.FORMAT_VERSION};
        }
    }
}
