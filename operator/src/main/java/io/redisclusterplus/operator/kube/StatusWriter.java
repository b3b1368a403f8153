package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.status.StatusReport;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Every write to a group's status. It has three parts, each with its own writer and lock, so that none waits for
 * another or undoes it:
 *
 * <ul>
 *   <li>The intent, which both operator pods may save, under a lock on its epoch.
 *   <li>The rehash guard's verdict, under a lock on the version that it was worked out from.
 *   <li>All the rest, which the leading pod applies when it differs.
 * </ul>
 */
public record StatusWriter(KubernetesClient client, Names names) {

    public static Intent intentOf(@Nullable RedisClusterPlus resource) {
        return Optional.ofNullable(resource)
                .map(RedisClusterPlus::getStatus)
                .map(RedisClusterPlusStatus::intent)
                .orElse(GroupSnapshot.INITIAL_INTENT);
    }

    /** As the API server has it now. */
    public Intent readIntent() {
        return intentOf(client.resource(named()).require());
    }

    /** Saves {@code next} if the saved intent is still {@code before}. */
    public void saveIntent(Intent before, Intent next) {
        if (before.epoch() > 0) {
            patch(
                    PatchType.JSON,
                    List.of(
                            step("test", "/metadata/uid", names.resourceUid()),
                            step("test", "/status/intent/epoch", before.epoch()),
                            step("replace", "/status/intent", next)));
            return;
        }
        RedisClusterPlus live = client.resource(named()).require();
        if (intentOf(live).epoch() > 0) {
            throw new KubernetesClientException("another intent has been saved");
        }
        String version = live.getMetadata().getResourceVersion();
        Map<String, String> lock = Map.of("uid", names.resourceUid(), "resourceVersion", version);
        patch(PatchType.JSON_MERGE, Map.of("metadata", lock, "status", Map.of("intent", next)));
    }

    /** Saves the verdict, or with null removes it, if the resource is still as it was {@code seen}. */
    public void saveRehash(RedisClusterPlus seen, @Nullable RehashStatus verdict) {
        String version = seen.getMetadata().getResourceVersion();
        Object change = verdict == null
                ? Map.of("op", "remove", "path", "/status/rehash")
                : step("add", "/status/rehash", verdict);
        patch(PatchType.JSON, List.of(step("replace", "/metadata/resourceVersion", version), change));
    }

    /** The adoption is saved once, before the group has an intent or an object of its own. */
    public void saveAdoption(RedisClusterPlusStatus.Origin origin) {
        Map<String, String> lock =
                Map.of("resourceVersion", names.resource().getMetadata().getResourceVersion());
        patch(PatchType.JSON_MERGE, Map.of("metadata", lock, "status", Map.of("adoptedFrom", origin)));
    }

    /** Applies all the rest, and says whether that was a change. It goes through the SDK, whose cache then has it. */
    public boolean applyReport(RedisClusterPlusStatus report, Context<RedisClusterPlus> context) {
        RedisClusterPlusStatus before = names.resource().getStatus();
        if (before != null && report.equals(StatusReport.partOf(before))) {
            return false;
        }
        RedisClusterPlus patch = named();
        patch.getMetadata().setUid(names.resourceUid());
        patch.setStatus(report);
        context.resourceOperations().serverSideApplyPrimaryStatus(patch);
        return true;
    }

    private static Map<String, Object> step(String operation, String path, Object value) {
        return Map.of("op", operation, "path", path, "value", value);
    }

    private void patch(PatchType type, Object change) {
        client.resource(named())
                .subresource("status")
                .patch(
                        PatchContext.of(type),
                        client.getKubernetesSerialization().asJson(change));
    }

    private RedisClusterPlus named() {
        return GroupApi.reference(names);
    }
}
