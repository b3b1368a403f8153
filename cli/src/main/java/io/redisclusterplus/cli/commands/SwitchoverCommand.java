package io.redisclusterplus.cli.commands;

import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.cluster.Roster;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "switchover", description = "Makes a replica master, losing no write.")
final class SwitchoverCommand extends RequestCommand {

    private static final Duration FOR_THE_STATUS = Duration.ofSeconds(20);

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "POD",
            description = "By default, the ready replica with the least lag.")
    private @Nullable String pod;

    @Override
    void request(Kube kube, RedisClusterPlus group) throws InterruptedException {
        Roster members = Roster.of(group);
        if (members.masters().stream().anyMatch(master -> master.name().equals(pod))) {
            output.print(group, () -> pod + " is master already\n");
            return;
        }
        MemberStatus heir = heir(group, members);
        String former = members.masterOf(heir)
                .orElseThrow(() -> new FailureException(heir.name() + " has no master now"))
                .name();
        RedisClusterPlus asked = kube.annotate(group, WellKnown.SWITCHOVER_ANNOTATION, heir.name());
        if (waiting.wanted()) {
            output.print(outcome(kube, heir.name()), () -> heir.name() + " is master, in place of " + former + "\n");
        } else {
            output.print(asked, () -> "switchover to " + heir.name() + " requested\n");
        }
    }

    private MemberStatus heir(RedisClusterPlus group, Roster members) {
        List<MemberStatus> able = members.all().stream()
                .filter(member -> member.role().equals("replica")
                        && member.phase() == MemberStatus.Phase.READY
                        && member.message() == null)
                .sorted(Comparator.comparingLong(MemberStatus::lagBytes))
                .toList();
        if (able.isEmpty() || group.getSpec().onHold()) {
            throw new FailureException(name + (able.isEmpty() ? " has no ready replica" : " is paused"));
        }
        if (pod == null && group.getSpec().shardCount() == 1) {
            return able.getFirst();
        }
        String problem = pod == null
                ? name + " has shards, so name a ready replica"
                : "\"" + pod + "\" is not a ready replica of " + name;
        return able.stream()
                .filter(member -> member.name().equals(pod))
                .findFirst()
                .orElseThrow(() ->
                        new FailureException(problem + ". These are: " + String.join(", ", new Roster(able).names())));
    }

    /** The operator removes the annotation when it has switched over or refused, and then writes the status. */
    private RedisClusterPlus outcome(Kube kube, String heir) throws InterruptedException {
        RedisClusterPlus answered = waiting.until(() -> Optional.of(kube.group(name))
                        .filter(it ->
                                !heir.equals(it.getMetadata().getAnnotations().get(WellKnown.SWITCHOVER_ANNOTATION))))
                .orElseThrow(() -> new FailureException(
                        heir + " is not master yet. The request stands; to withdraw it, remove the annotation "
                                + WellKnown.SWITCHOVER_ANNOTATION));
        return Kube.await(FOR_THE_STATUS, () -> Optional.of(kube.group(name)).filter(it -> takesWrites(it, heir)))
                .orElseThrow(() ->
                        new FailureException(heir + " has not taken over. For the cause: kubectl events --for rcp/"
                                + answered.getMetadata().getName()));
    }

    private static boolean takesWrites(RedisClusterPlus group, String pod) {
        return Roster.of(group).masters().stream()
                        .anyMatch(master -> master.name().equals(pod))
                && holds(group, "MasterAvailable");
    }
}
