package io.redisclusterplus.e2e.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Limits a process as Kubernetes limits a container, with a control group of its own. It needs root. */
final class CpuQuota implements AutoCloseable {
    private static final Path VERSION_1 = Path.of("/sys/fs/cgroup/cpu");

    private final Path group;
    private final long pid;

    CpuQuota(long pid, int millicores) throws IOException {
        boolean old = Files.isDirectory(VERSION_1);
        this.pid = pid;
        group = Files.createDirectory((old ? VERSION_1 : VERSION_1.getParent()).resolve("rcp-bench-" + pid));
        Files.writeString(group.resolve(old ? "cpu.cfs_quota_us" : "cpu.max"), Integer.toString(100 * millicores));
        Files.writeString(group.resolve("cgroup.procs"), Long.toString(pid));
    }

    @Override
    public void close() throws IOException {
        Files.writeString(group.resolveSibling("cgroup.procs"), Long.toString(pid));
        Files.delete(group);
    }
}
