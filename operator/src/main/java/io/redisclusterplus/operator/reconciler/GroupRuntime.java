package io.redisclusterplus.operator.reconciler;

import io.redisclusterplus.operator.failover.FailoverSupervisor;
import java.util.Map;

/**
 * What an operator pod keeps of one group between passes.
 *
 * @param key tells this group from a later one of the same name
 * @param settled the versions of its objects that are known to be as wanted
 */
record GroupRuntime(
        String key,
        FailoverSupervisor supervisor,
        GroupGauges gauges,
        Map<String, String> settled,
        LimitDecreases decreases) {}
