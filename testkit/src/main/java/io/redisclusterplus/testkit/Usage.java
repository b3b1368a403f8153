package io.redisclusterplus.testkit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the kernel has counted for a process. */
public final class Usage {
    private Usage() {}

    /** Its own CPU time and that of the children it has waited for, such as Redis's forks. */
    public static double cpuSeconds(long pid) {
        return seconds(pid, 11, 4);
    }

    /** That of the processes that this one has started and seen end. */
    public static double endedChildrensCpuSeconds() {
        return seconds(ProcessHandle.current().pid(), 13, 2);
    }

    private static double seconds(long pid, int firstField, int fields) {
        String stat = read(pid, "stat");
        return Stream.of(stat.substring(stat.lastIndexOf(')') + 2).split(" "))
                        .skip(firstField)
                        .limit(fields)
                        .mapToLong(Long::parseLong)
                        .sum()
                / 100.0;
    }

    /** {@code VmRSS} for now, {@code VmHWM} for the peak; 0 once it has ended. */
    public static double mebibytes(long pid, String field) {
        Matcher line = Pattern.compile(field + ":\\s+(\\d+)").matcher(read(pid, "status"));
        return line.find() ? Long.parseLong(line.group(1)) / 1024.0 : 0;
    }

    private static String read(long pid, String file) {
        try {
            return Files.readString(Path.of("/proc/" + pid, file));
        } catch (IOException e) {
            return "";
        }
    }
}
