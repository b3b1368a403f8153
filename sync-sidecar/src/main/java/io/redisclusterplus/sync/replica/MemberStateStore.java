package io.redisclusterplus.sync.replica;

import static java.util.Objects.requireNonNullElse;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.sync.fence.WriteGate;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.settings.Upkeep;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Transport;
import io.soabase.recordbuilder.core.RecordBuilder;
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
 * neither acts on an outdated assignment nor says that it never voted or paused Redis.
 */
public final class MemberStateStore implements Voter.Memory, WriteGate.Memory, Upkeep.Memory {
    private static final Gson JSON = new Gson();
    private static final int HISTORIES = 8;

    private final StateFile file;
    private Saved saved = Saved.nothingBut("");

    private boolean unsaved;

    @RecordBuilder
    record Saved(@Nullable Assignment assignment, String lastVote, ProcessState notes, boolean wasMaster) {
        static Saved nothingBut(String lastVote) {
            return new Saved(null, lastVote, ProcessState.on(""), false);
        }
    }

    /**
     * Facts about one Redis process.
     *
     * @param originals what each wanted setting was before. They hold for the next process too, which a fill may reach
     *     before the loop does.
     * @param terms the term of the master behind each replication id that it has met
     */
    @RecordBuilder
    public record ProcessState(
            String runId,
            Filled filled,
            Map<String, String> originals,
            Map<String, Long> terms,
            boolean writesHeld,
            @Nullable String maxmemoryBasis) {
        static ProcessState on(String runId) {
            return new ProcessState(runId, new Filled(null, null), Map.of(), Map.of(), false, null);
        }
    }

    /** The transport of the last fill, and why that was not RDMA. */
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
            // A power cut or a full disk can leave it empty or in part. It may have voted, led and paused Redis.
            saved = SavedBuilder.builder(Saved.nothingBut(MemberReport.Vote.FORGOTTEN))
                    .notes(ProcessStateBuilder.builder(saved.notes())
                            .writesHeld(true)
                            .build())
                    .wasMaster(true)
                    .build();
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

    public synchronized FailoverTimeout timeout() {
        Assignment assignment = saved.assignment();
        return assignment == null
                ? FailoverTimeout.DEFAULT
                : assignment.tuning().timeout();
    }

    /** Whether any Redis process of this pod may have been master, so that clients may come to it with writes. */
    public synchronized boolean wasMaster() {
        return saved.wasMaster();
    }

    public synchronized void becomingMaster() throws IOException {
        write(SavedBuilder.builder(saved).wasMaster(true).build());
    }

    @Override
    public synchronized boolean writesHeld() {
        return saved.notes().writesHeld();
    }

    @Override
    public synchronized void writesHeld(boolean held) throws IOException {
        write(SavedBuilder.builder(saved)
                .notes(ProcessStateBuilder.builder(saved.notes())
                        .writesHeld(held)
                        .build())
                .build());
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
        write(SavedBuilder.builder(saved).lastVote(user).build());
    }

    /** Says whether it took the assignment. It drops one of an earlier epoch, from an operator that is behind. */
    public synchronized boolean assign(Assignment next) throws IOException {
        Assignment current = saved.assignment();
        if (current != null && next.epoch() < current.epoch()) {
            return false;
        }
        write(SavedBuilder.builder(saved).assignment(next).build());
        return true;
    }

    /** Begins the notes on a new Redis process. After the notes were lost, it may be the one that was paused. */
    public synchronized void noteProcess(String runId) {
        write(ProcessStateBuilder.builder(ProcessState.on(runId))
                .originals(originals())
                .writesHeld(saved.notes().runId().isEmpty() && writesHeld())
                .build());
    }

    public synchronized void filled(Filled filled) {
        write(ProcessStateBuilder.builder(saved.notes()).filled(filled).build());
    }

    @Override
    public synchronized @Nullable String maxmemoryBasis() {
        return saved.notes().maxmemoryBasis();
    }

    @Override
    public synchronized void maxmemoryBasis(String basis) {
        write(ProcessStateBuilder.builder(saved.notes()).maxmemoryBasis(basis).build());
    }

    @Override
    public synchronized Map<String, String> originals() {
        return saved.notes().originals();
    }

    @Override
    public synchronized void originals(Map<String, String> originals) {
        write(ProcessStateBuilder.builder(saved.notes()).originals(originals).build());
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
        write(ProcessStateBuilder.builder(notes).terms(terms).build());
    }

    /** Saves what an earlier write could not. */
    public synchronized void flush() throws IOException {
        if (unsaved) {
            save(saved);
        }
    }

    private void write(ProcessState notes) {
        if (!notes.equals(saved.notes())) {
            saved = SavedBuilder.builder(saved).notes(notes).build();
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
