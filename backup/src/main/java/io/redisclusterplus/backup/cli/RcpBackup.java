package io.redisclusterplus.backup.cli;

import io.redisclusterplus.backup.timings.BackupTimings;
import io.redisclusterplus.wire.Address;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The entry point. */
@Command(
        name = "rcp-backup",
        description = "Writes, restores and deletes a group's backups.",
        subcommands = {SaveCommand.class, RestoreCommand.class, DeleteCommand.class},
        scope = CommandLine.ScopeType.INHERIT,
        exitCodeListHeading = "Exit status:%n",
        exitCodeList = {
            "1:Failed; another attempt may succeed",
            "2:Wrong arguments",
            "3:Refused; another attempt would be too"
        })
public final class RcpBackup {

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = CommandLine.ScopeType.INHERIT,
            description = "Shows this.")
    boolean help;

    private RcpBackup() {}

    public static void main(String[] arguments) {
        Thread main = Thread.currentThread();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> callOff(main)));
        // Not exit, which would run the hook.
        Runtime.getRuntime().halt(run(arguments));
    }

    /** A signal interrupts the command, which then removes what it has half written. */
    private static void callOff(Thread main) {
        main.interrupt();
        try {
            main.join(BackupTimings.TIME_TO_CALL_OFF.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    static int run(String... arguments) {
        return new CommandLine(new RcpBackup())
                .setExpandAtFiles(false)
                .registerConverter(Address.class, Address::parse)
                .registerConverter(SaveCommand.MemberList.class, SaveCommand.MemberList::parse)
                .execute(arguments);
    }
}
