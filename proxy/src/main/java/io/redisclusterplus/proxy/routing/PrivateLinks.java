package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import org.jspecify.annotations.Nullable;

/** Links that carry all of one client's commands and no other's, because the servers keep state for that client. */
public interface PrivateLinks {
    /** The link to a master, which may be connecting or have been refused. Null while none can be opened. */
    @Nullable
    BackendLink to(Backend master);

    boolean owns(BackendLink link);

    /** A server may have lost some of that state. */
    void distrust();
}
