package io.redisclusterplus.sync.agent;

import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A member as its links to the operator see it. For any thread. */
public interface ReportingMember {
    MemberReport report();

    FailoverTimeout timeout();

    /** Notes that the operator is there, and takes its assignment if it has sent one. */
    void heardFromOperator(@Nullable Assignment assignment) throws IOException;

    /**
     * Until the result is closed, runs {@code listener} after each turn and sample, which may have changed the report.
     */
    Closeable onChange(Runnable listener);
}
