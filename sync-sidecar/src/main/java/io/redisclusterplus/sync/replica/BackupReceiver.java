package io.redisclusterplus.sync.replica;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.BackupLoad;
import io.redisclusterplus.wire.Link;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a {@link BackupLoad} is in either topology: the exchange on its link, and the rule for whether the data fits.
 */
public record BackupReceiver(MemberStateStore stateStore) {
    private static final Logger LOG = LoggerFactory.getLogger(BackupReceiver.class);
    private static final int BUFFER_BYTES = 256 << 10;
    /** For what Redis holds only while it loads. By default, its container has twice as much to spare. */
    private static final double WHILE_LOADING = 1.2;

    /** Where a file's bytes go. */
    public interface Sink {
        void take(ByteBuffer bytes) throws IOException;
    }

    /** The backup cannot fit this member, so another try is of no use. */
    public static final class UnfitException extends IOException {
        public UnfitException(String why) {
            super(why);
        }
    }

    /** Gives the last answer. {@code loading} must return only if Redis has been seen to hold all of the file. */
    public void serve(Link link, BackupLoad load, Bookkeeping.Step loading) throws IOException {
        try {
            checkNeverHadMaster();
            loading.run();
        } catch (IOException | IllegalArgumentException e) {
            LOG.warn("Did not load a backup: {}", Text.reason(e));
            if (e instanceof UnfitException) {
                link.send(new BackupLoad.Unfit(Text.reason(e)));
            } else {
                link.refuse(Text.reason(e));
            }
            return;
        }
        LOG.info("Loaded a backup of {}", Text.size(load.bytes()));
        link.send(new BackupLoad.Done());
    }

    /** Returns once all of the file has come, and its sender has committed it. */
    public void receive(Link link, BackupLoad load, Sink sink) throws IOException {
        link.connection().timeout(BackupLoad.LONGEST_SILENCE);
        link.send(new BackupLoad.Ready());
        ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
        for (long left = load.bytes(); left > 0; sink.take(buffer.flip())) {
            left -= link.connection().readSome(buffer.clear().limit((int) Math.min(left, BUFFER_BYTES)));
        }
        link.receive().as(BackupLoad.Commit.class);
        checkNeverHadMaster();
    }

    /** Whether the operator has named a master in this group, ever. */
    public boolean hadMaster() {
        Assignment assignment = stateStore.assignment();
        return assignment != null && assignment.epoch() > 0;
    }

    private void checkNeverHadMaster() throws IOException {
        if (stateStore.assignment() == null) {
            throw new IOException("this member has not heard from the operator yet");
        }
        if (hadMaster()) {
            throw new IOException("the group has had a master, and a backup overwrites nothing");
        }
    }

    /** Data takes more room in memory than in a file. */
    public void checkFits(BackupLoad load) throws UnfitException {
        checkFits(load.bytes(), 1);
    }

    /** A Redis that is loading evicts nothing, and would go on until its container was killed. */
    public void checkFits(Info redis) throws UnfitException {
        checkFits(redis.countedBytes(), redis.loading() ? WHILE_LOADING : 1);
    }

    /** A master that is above its limit evicts keys, or refuses every write. */
    private void checkFits(long bytes, double tolerance) throws UnfitException {
        long limit = Optional.ofNullable(stateStore.assignment())
                .map(assignment -> assignment.tuning().maxmemory())
                .map(Assignment.Maxmemory::bytes)
                .orElse(0L);
        if (limit > 0 && bytes > limit * tolerance) {
            throw new UnfitException("the backup takes at least " + Text.size(bytes)
                    + " in a member whose maxmemory is " + Text.size(limit)
                    + ". Raise the memory in spec.resources, or maxmemory if spec.config sets it");
        }
    }
}
