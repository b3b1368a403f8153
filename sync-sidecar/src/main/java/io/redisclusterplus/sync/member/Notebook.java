package io.redisclusterplus.sync.member;

import static java.util.Objects.requireNonNullElse;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.RefusedException;
import io.redisclusterplus.wire.Transport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What the sidecar must still know after its own restart, with or without an operator: its assignment, and what it did
 * to the Redis process beside it.
 */
final class Notebook {
    private static final Logger LOG = LoggerFactory.getLogger(Notebook.class);
    private static final Gson JSON = new Gson();

    private final Path file;
    private Page page = new Page(null, Notes.on(""));

    private record Page(@Nullable Assignment assignment, Notes notes) {}

    /**
     * Facts about one Redis process.
     *
     * @param originals what each applied setting was before
     */
    record Notes(
            String runId,
            @Nullable Transport transport,
            @Nullable String fallbackReason,
            Map<String, String> originals) {
        static Notes on(String runId) {
            return new Notes(runId, null, null, Map.of());
        }
    }

    Notebook(Path folder) throws IOException {
        file = folder.resolve("member.json");
        if (Files.exists(file)) {
            try {
                page = requireNonNullElse(JSON.fromJson(Files.readString(file), Page.class), page);
            } catch (JsonParseException e) {
                LOG.warn("Ignoring {}, which is damaged; waiting for the operator", file);
            }
        }
    }

    synchronized @Nullable Assignment assignment() {
        return page.assignment();
    }

    synchronized Notes notes() {
        return page.notes();
    }

    /** Refuses an assignment from an earlier epoch, which is what a deposed operator would send. */
    synchronized void assign(Assignment next) throws IOException {
        Assignment current = page.assignment();
        if (current != null && next.epoch() < current.epoch()) {
            throw new RefusedException("epoch " + next.epoch() + " is over; this member is in " + current.epoch());
        }
        write(new Page(next, page.notes()));
    }

    /** Forgets the notes on any earlier process, and says whether this one is new. */
    synchronized boolean meet(String runId) throws IOException {
        boolean isNew = !runId.equals(page.notes().runId());
        if (isNew) {
            write(new Page(page.assignment(), Notes.on(runId)));
        }
        return isNew;
    }

    synchronized void filled(@Nullable Transport transport, @Nullable String fallbackReason) throws IOException {
        Notes notes = page.notes();
        write(new Page(page.assignment(), new Notes(notes.runId(), transport, fallbackReason, notes.originals())));
    }

    synchronized void originals(Map<String, String> originals) throws IOException {
        Notes notes = page.notes();
        write(new Page(
                page.assignment(),
                new Notes(notes.runId(), notes.transport(), notes.fallbackReason(), Map.copyOf(originals))));
    }

    private void write(Page next) throws IOException {
        if (!next.equals(page)) {
            Path draft = Files.writeString(file.resolveSibling("member.json.new"), JSON.toJson(next));
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            page = next;
        }
    }
}
