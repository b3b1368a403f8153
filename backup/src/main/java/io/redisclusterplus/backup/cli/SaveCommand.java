package io.redisclusterplus.backup.cli;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.redis.ShardSnapshots;
import io.redisclusterplus.backup.redis.SourceCandidates;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "save",
        description = "Streams a snapshot of each shard, all of one moment, into the folder, and sums them up.")
final class SaveCommand extends ArchiveCommand {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    @Option(
            names = "--id",
            required = true,
            description = "The backup's identity. If the folder already holds it, nothing is written.")
    private String id;

    @Option(
            names = "--members",
            required = true,
            paramLabel = "HOST:PORT,...",
            description = "A master and its replicas, once for each shard. The first replica in sync is used.")
    private List<MemberList> shards;

    @Option(names = "--allow-master", arity = "1", description = "Whether a master may be used too.")
    private boolean allowMaster;

    @Mixin
    private GroupOptions group;

    record MemberList(List<Address> addresses) {
        static MemberList parse(String text) {
            return new MemberList(Stream.of(text.split(",")).map(Address::parse).toList());
        }
    }

    @Override
    String run(Archive archive) throws IOException {
        Login login = group.replicationLogin();
        List<SourceCandidates> all = shards.stream()
                .map(shard -> new SourceCandidates(shard.addresses(), login, allowMaster, Clock.systemUTC()))
                .toList();
        return archive.save(
                        id,
                        all.size() == 1
                                ? all.getFirst().unsharded()
                                : new ShardSnapshots(all, group.sidecarLogin(), PATIENCE))
                .summary();
    }
}
