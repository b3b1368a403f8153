package io.redisclusterplus.sync.memory;

import java.io.IOException;
import java.util.Optional;

/** Redis's container, as its kernel sees it. */
public interface Container {
    /** Empty if it cannot be seen now. */
    Optional<Usage> look() throws IOException;

    /** Whether the watch in the container left the last look unanswered. One that never began is not silent. */
    boolean silent();

    /** Ends Redis's forks, and says whether there was one. */
    boolean stopForks() throws IOException;

    /** {@code used} is what cannot be reclaimed: Redis's own memory, and the pages that its fork has made it copy. */
    record Usage(long limit, long used) {}
}
