package io.redisclusterplus.backup.cli;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.redis.Members;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code rcp-backup save}. */
@Command(name = "save", description = "Streams a replica's snapshot into the folder, and prints the manifest.")
final class SaveCommand extends ArchiveCommand {
    @Option(
            names = "--id",
            required = true,
            description = "The backup's identity. If the folder already holds it, nothing is written.")
    private String id;

    @Option(
            names = "--member",
            required = true,
            paramLabel = "HOST:PORT",
            description = "A Redis of the group. The first that is a replica in sync is used.")
    private List<Address> members;

    @Option(names = "--allow-master", arity = "1", description = "Whether a master may be used too.")
    private boolean allowMaster;

    @Mixin
    private GroupOptions group;

    @Override
    String run(Archive archive) throws IOException {
        return archive.save(id, new Members(members, group.replicationLogin(), allowMaster, Clock.systemUTC()))
                .json();
    }
}
