package io.redisclusterplus.operator.control;

import java.util.Map;

/**
 * What an operator pod keeps of one group between passes.
 *
 * @param settled see {@link OwnedObjects}
 */
record Tracked(Supervisor supervisor, GroupGauges gauges, Map<String, String> settled) {}
