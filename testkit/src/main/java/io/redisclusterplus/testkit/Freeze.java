package io.redisclusterplus.testkit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Processes that stand still until this is closed. Any of them may end meanwhile. */
public final class Freeze implements AutoCloseable {
    private final List<ProcessHandle> processes;

    private Freeze(List<ProcessHandle> processes) {
        this.processes = processes;
    }

    /** Returns once they have stopped, which is a moment after the signal. */
    public static Freeze of(List<ProcessHandle> processes) {
        signal("-STOP", processes);
        Eventually.holds("the processes to stop", () -> processes.stream().noneMatch(Freeze::runs));
        return new Freeze(processes);
    }

    private static boolean runs(ProcessHandle process) {
        try {
            String status = Files.readString(Path.of("/proc/" + process.pid() + "/status"));
            return !status.contains("(stopped)") && !status.contains("(zombie)");
        } catch (IOException gone) {
            return false;
        }
    }

    private static void signal(String name, List<ProcessHandle> processes) {
        for (ProcessHandle process : processes) {
            if (process.isAlive()) {
                Commands.Result sent =
                        Commands.attempt(new ProcessBuilder("kill", name, Long.toString(process.pid())), "");
                if (process.isAlive()) {
                    sent.orFail();
                }
            }
        }
    }

    /** Lets them go on, the last one first. */
    @Override
    public void close() {
        signal("-CONT", processes.reversed());
    }
}
