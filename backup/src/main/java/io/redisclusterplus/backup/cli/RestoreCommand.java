package io.redisclusterplus.backup.cli;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Manifest;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "restore", description = "Checks a backup, then loads it into a new group.")
final class RestoreCommand extends ArchiveCommand {
    @Option(
            names = "--sidecar",
            required = true,
            paramLabel = "HOST:PORT",
            description = "The sidecar of each shard's first member, in order.")
    private List<Address> sidecars;

    @Option(
            names = "--sha256",
            paramLabel = "HEX",
            description = "The checksum that each file, in order, is known to have.")
    private @Nullable List<String> known;

    @Mixin
    private GroupOptions group;

    @Override
    String run(Archive archive) throws IOException {
        List<Manifest.Part> parts = archive.parts(requireNonNullElse(known, List.of()));
        group.newGroup(sidecars).load(archive, parts);
        return "Loaded "
                + Text.size(parts.stream().mapToLong(Manifest.Part::bytes).sum()) + " from " + archive.store();
    }
}
