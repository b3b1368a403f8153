package io.redisclusterplus.proxy.topology;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The offsets at which one master was seen, and when.
 *
 * <p>A master that is asked after time T reports an offset that covers every write it acknowledged before T. So a
 * replica that reports that offset in the same history is <em>fresh at T</em>. This one figure gives the lag, tells
 * when a client's writes can be read from the replica, and answers WAIT.
 */
final class MasterOffsetHistory {
    private static final int MAX_SIGHTINGS = 4096;

    private final Deque<Sighting> sightings = new ArrayDeque<>();
    private String history = "";

    private record Sighting(long at, long offset) {}

    void saw(Observation master) {
        if (!master.history().equals(history)) {
            history = master.history();
            sightings.clear();
        }
        if (!sightings.isEmpty() && sightings.getLast().offset() >= master.offset()) {
            sightings.removeLast();
        } else if (sightings.size() == MAX_SIGHTINGS) {
            sightings.removeFirst();
        }
        sightings.add(new Sighting(master.at(), master.offset()));
        master.instance().writeFate = RedisInstance.WriteFate.UNDECIDED;
    }

    void measure(Observation replica) {
        for (Sighting sighting : sightings.reversed()) {
            if (sighting.offset() <= replica.offset()) {
                replica.instance().freshAt = sighting.at();
                return;
            }
        }
    }

    /** Judges from a former master's state whether its writes live on. Says whether that is now decided. */
    boolean end(RedisInstance former, @Nullable Observation seen) {
        if (seen == null || former.isDown() || former.silence(Ticks.now()) > ProxyTimings.DOUBT_WRITES_AFTER) {
            former.writeFate = RedisInstance.WriteFate.DOUBTFUL;
        } else if (seen.linked()) {
            former.writeFate = seen.formerHistory().equals(history)
                    ? RedisInstance.WriteFate.KEPT
                    : RedisInstance.WriteFate.DOUBTFUL;
        }
        return former.writeFate != RedisInstance.WriteFate.UNDECIDED;
    }
}
