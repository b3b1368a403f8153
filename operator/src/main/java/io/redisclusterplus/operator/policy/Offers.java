package io.redisclusterplus.operator.policy;

import static java.util.stream.Collectors.collectingAndThen;
import static java.util.stream.Collectors.flatMapping;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toCollection;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.ServiceAccount;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.api.WellKnown;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What the chart's admission policy must know of each namespace, and cannot read itself. It is one annotation for each
 * namespace, with these words:
 *
 * <ul>
 *   <li>{@code RESOURCE/NAME}: the object has the opt-in label.
 *   <li>{@code listed/RESOURCE/NAME}: it also lists its endpoints, so its owner has chosen where a backup goes.
 *   <li>{@code claims-of/GROUP}: a group of that name has claims without the label, which a new one would take.
 * </ul>
 */
public final class Offers {
    public static final String ANNOTATION_PREFIX = "offered.redisclusterplus.io/";

    /** What a resource can name. */
    public static final List<Class<? extends HasMetadata>> KINDS = List.of(
            Secret.class,
            ConfigMap.class,
            PersistentVolumeClaim.class,
            ServiceAccount.class,
            RedisClusterPlus.class,
            RedisClusterPlusBackup.class);

    /** Kubernetes allows an object 256 KiB of annotations. */
    private static final int MOST_BYTES = 200 << 10;

    /** Offers nothing, and takes every name for that of a group with claims. */
    private static final String CLOSED = "claims-of/*";

    private Offers() {}

    /** Of the objects with the opt-in label, and groups' claims. If not all fits, the longest lists are closed. */
    public static Map<String, String> annotations(Stream<? extends HasMetadata> objects) {
        Map<String, String> lists = objects.filter(
                        object -> words(object).findAny().isPresent())
                .collect(groupingBy(
                        object -> ANNOTATION_PREFIX + object.getMetadata().getNamespace(),
                        TreeMap::new,
                        flatMapping(
                                Offers::words,
                                collectingAndThen(toCollection(TreeSet::new), words -> String.join(" ", words)))));
        int excess = lists.entrySet().stream()
                        .mapToInt(
                                list -> list.getKey().length() + list.getValue().length())
                        .sum()
                - MOST_BYTES;
        List<Map.Entry<String, String>> longestFirst = lists.entrySet().stream()
                .sorted(Comparator.comparingInt(list -> -list.getValue().length()))
                .toList();
        for (Map.Entry<String, String> list : longestFirst) {
            if (excess > 0) {
                excess -= list.setValue(CLOSED).length() - CLOSED.length();
            }
        }
        return lists;
    }

    private static Stream<String> words(HasMetadata object) {
        ObjectMeta about = object.getMetadata();
        if (TenantPolicy.isOffered(object)) {
            String word = object.getPlural() + "/" + about.getName();
            return AllowedStores.listsEndpoints(object) ? Stream.of(word, "listed/" + word) : Stream.of(word);
        }
        return Stream.ofNullable(about.getLabels().get(WellKnown.CLUSTER_LABEL))
                .filter(any -> object instanceof PersistentVolumeClaim && !object.isMarkedForDeletion())
                .map(group -> "claims-of/" + group);
    }
}
