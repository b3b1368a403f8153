package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Takes over a group whose resource has gone: objects that a restore brought back, or that a deletion left as orphans.
 * The group keeps its uid, since that is in a selector which cannot change, and in the logins of members that may still
 * run.
 */
public final class Adoption {
    private Adoption() {}

    /** The group that those objects are of, if it is one to adopt. */
    public static Optional<RedisClusterPlusStatus.Origin> due(
            Names names, Optional<StatefulSet> workload, Optional<Secret> internal, List<Pod> pods) {
        return workload.map(HasMetadata.class::cast)
                .or(() -> internal)
                .filter(object -> names.mayAdopt(object) && !names.owns(object))
                .map(Adoption::uidOf)
                .map(uid -> {
                    Stream<PodSpec> members = Stream.concat(
                            workload.stream()
                                    .map(set -> set.getSpec().getTemplate().getSpec()),
                            pods.stream().filter(pod -> uid.equals(uidOf(pod))).map(Pod::getSpec));
                    Stream<String> noted = members.flatMap(pod -> pod.getContainers().stream())
                            .flatMap(container -> container.getArgs().stream())
                            .filter(argument -> argument.startsWith(Containers.BORN_OPTION))
                            .map(argument -> argument.substring(Containers.BORN_OPTION.length()));
                    Stream<String> kept = internal
                            .filter(secret -> uid.equals(uidOf(secret)))
                            .flatMap(secret -> Credentials.typedIn(secret, Credentials.CREATED_AT_KEY))
                            .stream();
                    return new RedisClusterPlusStatus.Origin(
                            uid,
                            Stream.concat(noted, kept)
                                    .filter(text -> text.matches("\\d{1,12}"))
                                    .map(Long::parseLong)
                                    .findFirst()
                                    .orElse(names.createdAt()));
                });
    }

    private static String uidOf(HasMetadata object) {
        return object.getMetadata().getLabels().getOrDefault(Names.UID_LABEL, "");
    }
}
