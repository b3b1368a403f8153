package io.redisclusterplus.sync.volume;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;

/** The sidecar's side of the script that {@code PodScripts.GATE} has. */
public record StartGate(Path folder, InstantSource wallClock) {
    /** Since when Redis has been waiting, if it is and has not been told to go. */
    public Optional<Instant> waitingSince() throws IOException {
        try {
            return Files.exists(folder.resolve("go"))
                    ? Optional.empty()
                    : Optional.of(
                            Files.getLastModifiedTime(folder.resolve("waiting")).toInstant());
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    public long minutesSince(Instant since) {
        return Duration.between(since, wallClock.instant()).toMinutes();
    }

    /** Lets it start, from its AOF or else from its RDB file. */
    public void open(boolean fromAof) throws IOException {
        Files.move(
                Files.writeString(folder.resolve("go.new"), fromAof ? "yes" : "no"),
                folder.resolve("go"),
                StandardCopyOption.ATOMIC_MOVE);
    }
}
