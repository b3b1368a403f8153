package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.OwnerReferenceBuilder;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.WellKnown;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;

/** The names and labels of a group's objects, or of one shard's. */
public record Names(RedisClusterPlus resource, OptionalInt shard) {
    public static final String SHARD_LABEL = "redisclusterplus.io/shard";

    public static final String ROLE_LABEL = "redisclusterplus.io/role";
    public static final String MASTER = "master";
    public static final String REPLICA = "replica";

    /** Keeps a group apart from the last pods of a deleted one with the same name. */
    public static final String UID_LABEL = "redisclusterplus.io/uid";

    /** Has the resource's uid, on its members, proxies and Jobs. The NetworkPolicy lets these reach each other. */
    public static final String PEER_LABEL = "redisclusterplus.io/peer-of";

    public static final String PROXY_LABEL = "redisclusterplus.io/proxy";
    public static final String TEMPLATE_ANNOTATION = "redisclusterplus.io/template";

    /**
     * The {@code spec.resources} that a pod was last given, and the ones that Kubernetes refused to give it in place.
     */
    public static final String RESOURCES_ANNOTATION = "redisclusterplus.io/resources";

    public static final String REFUSED_RESOURCES_ANNOTATION = "redisclusterplus.io/refused-resources";

    public static final String POD_NAME_LABEL = "statefulset.kubernetes.io/pod-name";

    public Names(RedisClusterPlus resource) {
        this(resource, OptionalInt.empty());
    }

    public Names ofShard(OptionalInt index) {
        return new Names(resource, index);
    }

    public RedisMode mode() {
        return resource.getSpec().shardCount() > 1 ? new RedisMode.Cluster() : new RedisMode.Standalone();
    }

    /** The StatefulSet and its disruption budget. */
    public String workload() {
        return shard.isEmpty() ? group() : group() + "-s" + shard.getAsInt();
    }

    public String group() {
        return resource.getMetadata().getName();
    }

    public String namespace() {
        return resource.getMetadata().getNamespace();
    }

    /**
     * The uid in the group's labels and logins: the resource's own, unless that has adopted an earlier one's.
     */
    public String uid() {
        return origin().map(RedisClusterPlusStatus.Origin::uid).orElseGet(this::resourceUid);
    }

    public String resourceUid() {
        return resource.getMetadata().getUid();
    }

    /** Differs between any two groups, and changes with an adoption. */
    public String key() {
        return resourceUid() + "/" + uid();
    }

    /** When the group was made, in seconds. Terms start again with each group, so volumes note this. */
    public long createdAt() {
        return origin().map(RedisClusterPlusStatus.Origin::createdAt)
                .orElseGet(() -> Instant.parse(resource.getMetadata().getCreationTimestamp())
                        .getEpochSecond());
    }

    private Optional<RedisClusterPlusStatus.Origin> origin() {
        return Optional.ofNullable(resource.getStatus()).map(RedisClusterPlusStatus::adoptedFrom);
    }

    public String masterService() {
        return group() + "-master";
    }

    public String proxy() {
        return group() + "-proxy";
    }

    public Map<String, String> proxySelector() {
        return new TreeMap<>(Map.of(PROXY_LABEL, group(), PEER_LABEL, uid()));
    }

    public String membersService() {
        return group() + "-members";
    }

    public String generatedSecret() {
        return group() + "-auth";
    }

    public String internalSecret() {
        return WellKnown.internalSecret(group());
    }

    /** Selects the group's pods. */
    public Map<String, String> selector() {
        Map<String, String> selector = new TreeMap<>(Map.of(WellKnown.CLUSTER_LABEL, group(), UID_LABEL, uid()));
        shard.ifPresent(index -> selector.put(SHARD_LABEL, Integer.toString(index)));
        return selector;
    }

    public Map<String, String> selector(String label, String value) {
        Map<String, String> selector = selector();
        selector.put(label, value);
        return selector;
    }

    Map<String, String> labels() {
        Map<String, String> labels = selector();
        labels.put("app.kubernetes.io/name", "redis-cluster-plus");
        labels.put("app.kubernetes.io/instance", group());
        labels.put("app.kubernetes.io/managed-by", "rcp-operator");
        return labels;
    }

    public boolean owns(HasMetadata object) {
        return uid().equals(object.getMetadata().getLabels().get(UID_LABEL));
    }

    /** Whether it was made for a group of this name, and no other resource owns it now. Claims may own the password. */
    public boolean mayAdopt(HasMetadata object) {
        ObjectMeta about = object.getMetadata();
        return group().equals(about.getLabels().get(WellKnown.CLUSTER_LABEL))
                && about.getLabels().containsKey(UID_LABEL)
                && !object.isMarkedForDeletion()
                && about.getOwnerReferences().stream()
                        .allMatch(owner -> owner.getUid().equals(resourceUid())
                                || "PersistentVolumeClaim".equals(owner.getKind()));
    }

    public OwnerReference asOwner() {
        return asOwner(resource);
    }

    public static OwnerReference asOwner(HasMetadata object) {
        return new OwnerReferenceBuilder()
                .withApiVersion(object.getApiVersion())
                .withKind(object.getKind())
                .withName(object.getMetadata().getName())
                .withUid(object.getMetadata().getUid())
                .build();
    }

    /** The owner reference is what removes the object with the resource, also while no operator runs. */
    ObjectMeta metadata(String name) {
        return new ObjectMetaBuilder()
                .withName(name)
                .withNamespace(namespace())
                .withLabels(labels())
                .withOwnerReferences(asOwner().edit().withController(true).build())
                .build();
    }
}
