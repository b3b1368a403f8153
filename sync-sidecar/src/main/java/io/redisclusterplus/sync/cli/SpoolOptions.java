package io.redisclusterplus.sync.cli;

import io.redisclusterplus.sync.fill.Filler;
import java.nio.file.Path;
import java.util.function.LongSupplier;
import picocli.CommandLine.Option;

/** Where a joiner keeps writes that the master's backlog cannot hold. */
final class SpoolOptions {
    @Option(
            names = "--spool-dir",
            paramLabel = "DIR",
            defaultValue = "${env:TMPDIR:-/var/tmp}",
            description = "Where to keep the master's writes if they outrun its backlog during the fill.")
    private Path folder;

    @Option(
            names = "--spool-size",
            paramLabel = "SIZE",
            defaultValue = "4Gi",
            description = "The most disk space those writes may take.")
    private RcpSync.Size size;

    Filler.Limits limits(long tableBytes, LongSupplier redisMemory) {
        return new Filler.Limits(tableBytes, folder, size.bytes(), redisMemory);
    }
}
