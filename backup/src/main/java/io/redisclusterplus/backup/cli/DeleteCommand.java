package io.redisclusterplus.backup.cli;

import io.redisclusterplus.backup.archive.Archive;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "delete", description = "Deletes a backup's files, finished or not, and no others.")
final class DeleteCommand extends ArchiveCommand {
    @Option(names = "--id", required = true, description = "The identity that it was saved with.")
    private String id;

    @Override
    String run(Archive archive) throws IOException {
        archive.delete(id);
        return "Deleted the backup in " + archive.store();
    }
}
