package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Takes over a group whose resource has gone: objects that a restore brought back, or that a deletion left as orphans.
 * The group keeps its uid, since that is in a selector which cannot change, and in the logins of members that may still
 * run.
 */
public final class Adoption {
    /** Velero gives it to all that it restores. */
    public static final String VELERO_LABEL = "velero.io/restore-name";

    private static final Duration TIME_TO_RESTORE = Duration.ofSeconds(4);

    private Adoption() {}

    /** Whether the resource could still adopt a group, because it has no StatefulSet of its own and no intent. */
    public static boolean isOpen(Names names, List<StatefulSet> own) {
        return own.isEmpty()
                && Optional.ofNullable(names.resource().getStatus())
                        .filter(status -> status.intent() != null || status.adoptedFrom() != null)
                        .isEmpty();
    }

    /** The group that those objects are of, if it is one to adopt. */
    public static Optional<RedisClusterPlusStatus.Origin> due(
            Names names, Optional<StatefulSet> workload, Optional<Secret> internal, List<Pod> pods) {
        // Once it has a Secret of its own, pods may have started with that one's logins.
        return Stream.<HasMetadata>concat(workload.stream(), internal.stream())
                .filter(any -> internal.filter(names::owns).isEmpty())
                .filter(names::mayAdopt)
                .findFirst()
                .filter(object -> !names.owns(object))
                .map(Adoption::uidOf)
                .map(uid -> {
                    Stream<PodSpec> members = Stream.concat(
                            workload.stream()
                                    .filter(set -> uid.equals(uidOf(set)))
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

    /** Whether a resource shows signs of a restore, and is so new that its Secrets may be just behind it. */
    public static boolean mayStillCome(Names names, List<MemberClaim> claims, Instant now) {
        ObjectMeta about = names.resource().getMetadata();
        return (about.getLabels().containsKey(VELERO_LABEL)
                        || claims.stream().anyMatch(member -> !names.owns(member.claim())))
                && names.uid().equals(names.resourceUid())
                && Instant.parse(about.getCreationTimestamp())
                        .plus(TIME_TO_RESTORE)
                        .isAfter(now);
    }

    private static String uidOf(HasMetadata object) {
        return object.getMetadata().getLabels().getOrDefault(Names.UID_LABEL, "");
    }
}
