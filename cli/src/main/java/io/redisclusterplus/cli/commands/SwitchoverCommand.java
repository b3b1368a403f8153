package io.redisclusterplus.cli.commands;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.cluster.Members;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "switchover", description = "Makes a replica master, losing no write.")
final class SwitchoverCommand implements Callable<Integer> {

    private static final Duration FOR_THE_STATUS = Duration.ofSeconds(20);

    private final KubectlRcp root;

    @Parameters(index = "0", paramLabel = "NAME", description = "The group.")
    private String name;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "POD",
            description = "By default, the ready replica with the least lag.")
    private @Nullable String pod;

    @Mixin
    private Waiting waiting;

    @Mixin
    private Output output;

    SwitchoverCommand(KubectlRcp root) {
        this.root = root;
    }

    @Override
    public Integer call() throws InterruptedException {
        try (Kube kube = root.connect()) {
            RedisClusterPlus group = kube.group(name);
            Members members = Members.of(group);
            if (members.masters().stream().anyMatch(master -> master.name().equals(pod))) {
                output.print(group, () -> pod + " is master already\n");
                return 0;
            }
            MemberStatus heir = heir(group, members);
            String former = members.masterOf(heir)
                    .orElseThrow(() -> new FailureException(heir.name() + " has no master now"))
                    .name();
            RedisClusterPlus asked = kube.annotate(group, WellKnown.SWITCHOVER_ANNOTATION, heir.name());
            if (waiting.wanted()) {
                output.print(
                        outcome(kube, heir.name()), () -> heir.name() + " is master, in place of " + former + "\n");
            } else {
                output.print(asked, () -> "switchover to " + heir.name() + " requested\n");
            }
            return 0;
        }
    }

    private MemberStatus heir(RedisClusterPlus group, Members members) {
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
                        new FailureException(problem + ". These are: " + String.join(", ", new Members(able).names())));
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
        return Members.of(group).masters().stream()
                        .anyMatch(master -> master.name().equals(pod))
                && Optional.ofNullable(group.getStatus())
                        .flatMap(status -> status.condition("MasterAvailable"))
                        .filter(GroupCondition::holds)
                        .isPresent();
    }
}
