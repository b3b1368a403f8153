package io.redisclusterplus.sync.role;

import static java.util.Objects.requireNonNullElse;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Transport;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What the sidecar must still know after its own restart, with or without an operator: its assignment, its last vote,
 * and what it did to the Redis process beside it.
 *
 * <p>A full disk stops no role. The sidecar goes on from memory, and empties the file, so that after a restart it
 * neither acts on an outdated assignment nor says that it never voted.
 */
public final class MemberStateStore implements Voter.Memory {
    private static final Gson JSON = new Gson();
    private static final int HISTORIES = 8;

    private final StateFile file;
    private Saved saved = new Saved(null, "", ProcessState.on(""));

    private boolean unsaved;

    private record Saved(@Nullable Assignment assignment, String lastVote, ProcessState notes) {}

    /**
     * Facts about one Redis process.
     *
     * @param originals what each applied setting was before
     * @param terms the term of the master behind each replication id that it has met
     */
    public record ProcessState(String runId, Filled filled, Map<String, String> originals, Map<String, Long> terms) {
        static ProcessState on(String runId) {
            return new ProcessState(runId, new Filled(null, null), Map.of(), Map.of());
        }
    }

    /** How it was last filled. */
    public record Filled(
            @Nullable Transport transport, @Nullable String fallbackReason) {
        public static Filled by(FillProgress progress) {
            return new Filled(
                    progress.transport().orElse(null), progress.fallbackReason().orElse(null));
        }
    }

    public MemberStateStore(StateFile file) throws IOException {
        this.file = file;
        Optional<String> text = file.read();
        if (text.isPresent()) {
            // A power cut can leave it empty or in part. It ended Redis too, so only the vote mattered.
            saved = new Saved(null, MemberReport.Vote.FORGOTTEN, ProcessState.on(""));
            try {
                saved = requireNonNullElse(JSON.fromJson(text.get(), Saved.class), saved);
            } catch (JsonParseException e) {
                LoggerFactory.getLogger(MemberStateStore.class).warn("{} is damaged; waiting for the operator", file);
            }
        }
    }

    public synchronized @Nullable Assignment assignment() {
        return saved.assignment();
    }

    public synchronized ProcessState notes() {
        return saved.notes();
    }

    @Override
    public synchronized String lastVote() {
        return saved.lastVote();
    }

    @Override
    public synchronized void votingAs(String user) throws IOException {
        write(new Saved(saved.assignment(), user, saved.notes()));
    }

    /** Says whether it took the assignment. It drops one of an earlier epoch, from an operator that is behind. */
    public synchronized boolean assign(Assignment next) throws IOException {
        Assignment current = saved.assignment();
        if (current != null && next.epoch() < current.epoch()) {
            return false;
        }
        write(new Saved(next, saved.lastVote(), saved.notes()));
        return true;
    }

    /** Forgets the notes on any earlier process, and says whether this one is new. */
    public synchronized boolean noteProcess(String runId) {
        boolean isNew = !runId.equals(saved.notes().runId());
        if (isNew) {
            write(ProcessState.on(runId));
        }
        return isNew;
    }

    public synchronized void filled(Filled filled) {
        ProcessState notes = saved.notes();
        write(new ProcessState(notes.runId(), filled, notes.originals(), notes.terms()));
    }

    synchronized void originals(Map<String, String> originals) {
        ProcessState notes = saved.notes();
        write(new ProcessState(notes.runId(), notes.filled(), Map.copyOf(originals), notes.terms()));
    }

    /** Notes a master's replication id before Redis can take it on. The id that Redis has now is always kept. */
    public synchronized void history(String replicationId, long term, String ownId) {
        ProcessState notes = saved.notes();
        Map<String, Long> terms = new HashMap<>(notes.terms());
        terms.put(replicationId, term);
        if (terms.size() > HISTORIES) {
            terms.entrySet().stream()
                    .filter(entry -> !entry.getKey().equals(ownId))
                    .min(Map.Entry.comparingByValue())
                    .ifPresent(oldest -> terms.remove(oldest.getKey()));
        }
        write(new ProcessState(notes.runId(), notes.filled(), notes.originals(), terms));
    }

    /** Saves what an earlier write could not. */
    public synchronized void flush() throws IOException {
        if (unsaved) {
            save(saved);
        }
    }

    private void write(ProcessState notes) {
        if (!notes.equals(saved.notes())) {
            saved = new Saved(saved.assignment(), saved.lastVote(), notes);
            trySave(saved);
        }
    }

    private void write(Saved next) throws IOException {
        if (!next.equals(saved)) {
            if (!trySave(next)) {
                file.truncate();
            }
            saved = next;
        }
    }

    private boolean trySave(Saved next) {
        try {
            save(next);
            return true;
        } catch (IOException e) {
            unsaved = true;
            return false;
        }
    }

    private void save(Saved next) throws IOException {
        file.replace(JSON.toJson(next));
        unsaved = false;
    }
}
