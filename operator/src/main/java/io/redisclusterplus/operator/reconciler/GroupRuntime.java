package io.redisclusterplus.operator.reconciler;

import io.redisclusterplus.operator.failover.FailoverSupervisor;
import java.util.Map;

/**
 * What an operator pod keeps of one group between passes.
 *
 * @param key see {@code Names}
 * @param settled see {@code OwnedObjects}
 */
record GroupRuntime(
        String key,
        FailoverSupervisor supervisor,
        GroupGauges gauges,
        Map<String, String> settled,
        LimitDecreases decreases) {}
