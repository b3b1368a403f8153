package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The claim of one member's volume. */
public record MemberClaim(PersistentVolumeClaim claim, String pod, OptionalInt shard, int ordinal) {
    private static final Pattern NAME = Pattern.compile("(?:-s(0|[1-9]\\d?))?-(0|[1-9]\\d?)");

    public static String nameFor(String pod) {
        return Containers.DATA_VOLUME + "-" + pod;
    }

    /** Whether a member's data is on a claim. It is not in a pod from before its group was given volumes. */
    public static boolean isMountedBy(Pod pod) {
        return pod.getSpec().getVolumes().stream()
                .anyMatch(volume ->
                        volume.getName().equals(Containers.DATA_VOLUME) && volume.getPersistentVolumeClaim() != null);
    }

    public boolean bound() {
        return claim.getSpec().getVolumeName() != null;
    }

    /** Those of the claims that a pod of this group would get, and that are not being deleted. */
    public static List<MemberClaim> among(List<PersistentVolumeClaim> claims, Names names) {
        String volume = Containers.DATA_VOLUME + "-";
        String prefix = volume + names.group();
        return claims.stream()
                .filter(claim -> !claim.isMarkedForDeletion()
                        && claim.getMetadata().getName().startsWith(prefix))
                .flatMap(claim -> {
                    String name = claim.getMetadata().getName();
                    Matcher rest = NAME.matcher(name.substring(prefix.length()));
                    if (!rest.matches()
                            || (rest.group(1) != null)
                                    != names.mode().firstShard().isPresent()) {
                        return Stream.empty();
                    }
                    OptionalInt shard = rest.group(1) == null
                            ? OptionalInt.empty()
                            : OptionalInt.of(Integer.parseInt(rest.group(1)));
                    return Stream.of(new MemberClaim(
                            claim, name.substring(volume.length()), shard, Integer.parseInt(rest.group(2))));
                })
                .toList();
    }
}
