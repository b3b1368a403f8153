package io.redisclusterplus.backup.redis;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SnapshotStream;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A master and its replicas. A snapshot comes from the first that is a replica with a whole, current copy.
 *
 * @param allowMaster for a group that has no replicas
 */
public record SourceCandidates(List<Address> addresses, Login login, boolean allowMaster, Clock clock) {
    private static final int REASONS_SHOWN = 3;
    private static final Pattern MODULE = Pattern.compile("(?m)^module:name=([^,]+)");

    /** What is done with a member that is fit to be the source. */
    interface Use<T> {
        T of(Address member, Info info) throws IOException;
    }

    <T> T withSource(Use<T> use) throws IOException {
        List<String> reasons = new ArrayList<>();
        for (Address address : addresses) {
            try {
                Info info = info(address);
                if (info.isMaster() && !allowMaster) {
                    throw new IOException(address + " is the master");
                }
                if (!info.whole() || !(info.isMaster() || info.linkUp())) {
                    throw new IOException(address + " is not in sync");
                }
                return use.of(address, info);
            } catch (IOException e) {
                reasons.add(e.getMessage());
            }
        }
        throw new IOException("no member can give a snapshot: "
                + reasons.stream().limit(REASONS_SHOWN).collect(Collectors.joining("; ")));
    }

    private Info info(Address member) throws IOException {
        try (Redis redis = new Redis(member, login)) {
            return redis.info();
        }
    }

    /** The source of a backup of a group that has one master. */
    public Archive.Source unsharded() {
        return () -> List.of(this.<Archive.Snapshot>withSource(
                (member, info) -> describe(SnapshotStream.take(member, login, info), member, info, null)));
    }

    /** Takes over a snapshot that {@code member} has just begun. */
    Archive.Snapshot describe(SnapshotStream stream, Address member, Info before, @Nullable Slots slots)
            throws IOException {
        Instant forked = clock.instant();
        try (Redis redis = new Redis(member, login)) {
            List<Integer> databases = Stream.of(before, redis.info())
                    .flatMap(SourceCandidates::databases)
                    .map(name -> Integer.valueOf(name.substring(2)))
                    .distinct()
                    .sorted()
                    .toList();
            long keys = databases(before)
                    .mapToLong(name -> before.parts(name).number("keys"))
                    .sum();
            List<String> modules = MODULE.matcher(redis.text("INFO", "modules"))
                    .results()
                    .map(line -> line.group(1))
                    .sorted()
                    .toList();
            return new Archive.Snapshot(
                    new BareRdb(stream), podName(member), before.engine(), forked, databases, slots, keys, modules);
        } catch (IOException e) {
            stream.close();
            throw e;
        }
    }

    private static Stream<String> databases(Info info) {
        return info.fields().keySet().stream().filter(name -> name.matches("db\\d{1,9}"));
    }

    /** A member's host name starts with its pod's name, which starts with a letter. */
    private static String podName(Address address) {
        return address.host().matches("[a-z].*[.].*") ? address.host().replaceFirst("[.].*", "") : address.toString();
    }
}
