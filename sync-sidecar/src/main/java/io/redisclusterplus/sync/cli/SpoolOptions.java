package io.redisclusterplus.sync.cli;

import java.nio.file.Path;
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

    Path folder() {
        return folder;
    }

    long bytes() {
        return size.bytes();
    }
}
