package io.redisclusterplus.sync.volume;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * Takes a volume from the kind of files that it has to the kind that {@code spec.storage.mode} asks for. Redis starts
 * from the {@link DataFiles} that are the copy, and changes its mode once it is master or follows one. The files that
 * it started from stay until the others are complete.
 */
public final class ModeKeeper {
    private static final Duration SAVE_AGAIN = Duration.ofSeconds(5);

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private final DataFiles files;
    private final boolean aof;
    private final StartGate gate;
    private Deadline maySave;

    public ModeKeeper(MonotonicClock clock, RedisCommands redis, DataFiles files, boolean aof, StartGate gate) {
        this.clock = clock;
        this.redis = redis;
        this.files = files;
        this.aof = aof;
        this.gate = gate;
        maySave = clock.in(Duration.ZERO);
    }

    /** Lets a Redis that waits at the gate start. See {@link DataFiles#logIsTheCopy} for {@code inForce}. */
    void start(boolean inForce) throws IOException {
        if (gate.waitingSince().isEmpty()) {
            return;
        }
        boolean fromLog = files.logIsTheCopy(aof, inForce);
        if (!fromLog) {
            setAside(files.logFiles());
        } else if (!aof && files.hasDump()) {
            setAside(List.of(files.dump()));
        }
        gate.open(fromLog || (aof && !files.hasDump()));
    }

    /** For each turn. An RDB file beside a running AOF is a new one, since {@link #start} sets an old one aside. */
    void keep(Info own) throws IOException {
        if (!own.whole() || own.loading() || aof == own.logsWrites()) {
            return;
        }
        if (aof) {
            SettingsWriter.logWrites(redis, true);
        } else if (files.hasDump()) {
            SettingsWriter.logWrites(redis, false);
            setAside(files.logFiles());
        } else if (!own.forking() && maySave.passed()) {
            maySave = clock.in(SAVE_AGAIN);
            redis.command("BGSAVE", "SCHEDULE");
        }
    }

    private void setAside(List<Path> superseded) throws IOException {
        new KeptFiles(files.folder()).supersede(superseded);
    }
}
