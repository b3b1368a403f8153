package io.redisclusterplus.backup.cli;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Manifest;
import io.redisclusterplus.sync.task.Text;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code rcp-backup restore}. */
@Command(name = "restore", description = "Checks a backup, then loads it into the first member of a new group.")
final class RestoreCommand extends ArchiveCommand {
    @Option(names = "--sidecar", required = true, paramLabel = "HOST:PORT", description = "The member's sidecar.")
    private Address sidecar;

    @Option(
            names = "--sha256",
            paramLabel = "HEX",
            description = "Refuses a backup whose manifest has another checksum.")
    private @Nullable String sha256;

    @Mixin
    private GroupOptions group;

    @Override
    String run(Archive archive) throws IOException {
        Manifest.Part part = archive.onlyPart(sha256);
        group.newMember(sidecar).load(archive, part);
        return "Loaded " + Text.size(part.bytes()) + " from " + archive.store();
    }
}
