package io.redisclusterplus.sync.shard;

import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Opens a way for {@code MIGRATE} on which a key counts as taken only once a replica of the target has it. */
public interface ConfirmedRoutes {
    Route open(Address target, @Nullable Tls tls) throws IOException;

    /** An address that the local Redis migrates to in place of the target's. */
    interface Route extends Closeable {
        Address entrance();
    }
}
