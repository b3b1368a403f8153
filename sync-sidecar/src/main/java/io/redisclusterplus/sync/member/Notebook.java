package io.redisclusterplus.sync.member;

import static java.util.Objects.requireNonNullElse;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Transport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What the sidecar must still know after its own restart, with or without an operator: its assignment, its last vote,
 * and what it did to the Redis process beside it.
 *
 * <p>A full disk stops no role. The sidecar goes on from memory, and empties the file, so that after a restart it
 * neither acts on an outdated assignment nor says that it never voted.
 */
final class Notebook implements Voter.Memory {
    private static final Gson JSON = new Gson();
    private static final int HISTORIES = 8;

    private final Path file;
    private Page page = new Page(null, "", Notes.on(""));

    private boolean unsaved;

    private record Page(@Nullable Assignment assignment, String lastVote, Notes notes) {}

    /**
     * Facts about one Redis process.
     *
     * @param originals what each applied setting was before
     * @param terms the term of the master behind each replication id that it has met
     */
    record Notes(String runId, Filled filled, Map<String, String> originals, Map<String, Long> terms) {
        static Notes on(String runId) {
            return new Notes(runId, new Filled(null, null), Map.of(), Map.of());
        }
    }

    /** How it was last filled. */
    record Filled(@Nullable Transport transport, @Nullable String fallbackReason) {}

    Notebook(Path folder) throws IOException {
        file = folder.resolve("member.json");
        if (Files.exists(file)) {
            // A power cut can leave it empty or in part. It ended Redis too, so only the vote mattered.
            page = new Page(null, MemberReport.Vote.FORGOTTEN, Notes.on(""));
            try {
                page = requireNonNullElse(JSON.fromJson(Files.readString(file), Page.class), page);
            } catch (JsonParseException e) {
                LoggerFactory.getLogger(Notebook.class).warn("{} is damaged; waiting for the operator", file);
            }
        }
    }

    synchronized @Nullable Assignment assignment() {
        return page.assignment();
    }

    synchronized Notes notes() {
        return page.notes();
    }

    @Override
    public synchronized String lastVote() {
        return page.lastVote();
    }

    @Override
    public synchronized void votingAs(String user) throws IOException {
        write(new Page(page.assignment(), user, page.notes()));
    }

    /** Says whether it took the assignment. It drops one of an earlier epoch, from an operator that is behind. */
    synchronized boolean assign(Assignment next) throws IOException {
        Assignment current = page.assignment();
        if (current != null && next.epoch() < current.epoch()) {
            return false;
        }
        write(new Page(next, page.lastVote(), page.notes()));
        return true;
    }

    /** Forgets the notes on any earlier process, and says whether this one is new. */
    synchronized boolean meet(String runId) {
        boolean isNew = !runId.equals(page.notes().runId());
        if (isNew) {
            write(Notes.on(runId));
        }
        return isNew;
    }

    synchronized void filled(Filled filled) {
        Notes notes = page.notes();
        write(new Notes(notes.runId(), filled, notes.originals(), notes.terms()));
    }

    synchronized void originals(Map<String, String> originals) {
        Notes notes = page.notes();
        write(new Notes(notes.runId(), notes.filled(), Map.copyOf(originals), notes.terms()));
    }

    /** Notes a master's replication id before Redis can take it on. The id that Redis has now is always kept. */
    synchronized void history(String replicationId, long term, String ownId) {
        Notes notes = page.notes();
        Map<String, Long> terms = new HashMap<>(notes.terms());
        terms.put(replicationId, term);
        if (terms.size() > HISTORIES) {
            terms.entrySet().stream()
                    .filter(entry -> !entry.getKey().equals(ownId))
                    .min(Map.Entry.comparingByValue())
                    .ifPresent(oldest -> terms.remove(oldest.getKey()));
        }
        write(new Notes(notes.runId(), notes.filled(), notes.originals(), terms));
    }

    /** Saves what an earlier write could not. */
    synchronized void flush() throws IOException {
        if (unsaved) {
            save(page);
        }
    }

    private void write(Notes notes) {
        if (!notes.equals(page.notes())) {
            page = new Page(page.assignment(), page.lastVote(), notes);
            trySave(page);
        }
    }

    private void write(Page next) throws IOException {
        if (!next.equals(page)) {
            if (!trySave(next)) {
                Files.write(file, new byte[0]);
            }
            page = next;
        }
    }

    private boolean trySave(Page next) {
        try {
            save(next);
            return true;
        } catch (IOException e) {
            unsaved = true;
            return false;
        }
    }

    private void save(Page next) throws IOException {
        Path draft = Files.writeString(file.resolveSibling("member.json.new"), JSON.toJson(next));
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        unsaved = false;
    }
}
