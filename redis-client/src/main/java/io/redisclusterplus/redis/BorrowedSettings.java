package io.redisclusterplus.redis;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Redis settings changed for a while. Closing puts back each one that nobody else has changed since. */
public final class BorrowedSettings implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BorrowedSettings.class);

    private final Redis redis;
    private final List<Change> changes = new ArrayList<>();

    private record Change(String name, String before, String after) {}

    public BorrowedSettings(Redis redis) {
        this.redis = redis;
    }

    /** Changes a setting that only makes things better. A Redis that forbids CONFIG keeps its own value. */
    public void prefer(String name, String value) throws IOException {
        try {
            String before = redis.setting(name).orElse(value);
            if (!before.equals(value)) {
                redis.set(name, value);
                changes.add(new Change(name, before, value));
            }
        } catch (RedisErrorException e) {
            LOG.info("Going on without {} {}: {}", name, value, e.getMessage());
        }
    }

    @Override
    public void close() {
        // Jedis gives up on an interrupted thread, and this must happen at shutdown too.
        boolean interrupted = Thread.interrupted();
        for (Change change : changes.reversed()) {
            try {
                if (redis.setting(change.name()).equals(Optional.of(change.after()))) {
                    redis.set(change.name(), change.before());
                }
            } catch (IOException e) {
                LOG.warn("Could not set {} back to {}: {}", change.name(), change.before(), e.getMessage());
            }
        }
        changes.clear();
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
