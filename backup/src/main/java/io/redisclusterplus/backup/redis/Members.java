package io.redisclusterplus.backup.redis;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.sync.redis.Info;
import io.redisclusterplus.sync.redis.Login;
import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.sync.redis.SnapshotStream;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * Takes a snapshot from the first member that is a replica with a whole, current copy.
 *
 * @param allowMaster for a group that has no replicas
 */
public record Members(List<Address> addresses, Login login, boolean allowMaster, Clock clock)
        implements Archive.Source {
    @Override
    public Archive.Snapshot take() throws IOException {
        List<String> reasons = new ArrayList<>();
        for (Address address : addresses) {
            try {
                return takeFrom(address);
            } catch (IOException e) {
                reasons.add(e.getMessage());
            }
        }
        throw new IOException("no member can give a snapshot: "
                + String.join("; ", reasons.subList(0, Math.min(reasons.size(), 3))));
    }

    private Archive.Snapshot takeFrom(Address address) throws IOException {
        Info info;
        try (Redis redis = new Redis(address, login)) {
            info = redis.info();
        }
        if (info.isMaster() && !allowMaster) {
            throw new IOException(address + " is the master");
        }
        if (!info.whole() || !(info.isMaster() || info.linkUp())) {
            throw new IOException(address + " is not in sync");
        }
        SnapshotStream stream = SnapshotStream.take(address, login, info);
        Instant forked = clock.instant();
        try {
            return new Archive.Snapshot(new BareRdb(stream), podName(address), engine(info), forked);
        } catch (IOException e) {
            stream.close();
            throw e;
        }
    }

    /** A member's host name starts with its pod's name, which starts with a letter. */
    private static String podName(Address address) {
        return address.host().matches("[a-z].*[.].*") ? address.host().replaceFirst("[.].*", "") : address.toString();
    }

    private static String engine(Info info) {
        return info.text("valkey_version").isEmpty()
                ? "Redis " + info.text("redis_version")
                : "Valkey " + info.text("valkey_version");
    }
}
