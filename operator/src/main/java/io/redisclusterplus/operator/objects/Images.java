package io.redisclusterplus.operator.objects;

import java.util.List;

/**
 * The images that the chart names.
 *
 * @param redis for a spec that names none
 * @param pullSecrets Secrets that must exist in each group's namespace
 */
public record Images(String redis, String sidecar, String proxy, String pullPolicy, List<String> pullSecrets) {}
