package io.redisclusterplus.cli.commands;

import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "switchover", description = "Makes a replica master, losing no write.")
final class SwitchoverCommand implements Callable<Integer> {
    private static final String ANNOTATION = "redisclusterplus.io/switchover";

    private final KubectlRcp root;

    @Parameters(index = "0", paramLabel = "NAME", description = "The cluster.")
    private String name;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "POD",
            description = "By default, the ready replica with the least lag.")
    private @Nullable String pod;

    @Option(
            names = "--wait",
            defaultValue = "true",
            fallbackValue = "true",
            arity = "0..1",
            paramLabel = "BOOL",
            description = "Waits until it takes writes. True by default.")
    private boolean waitForIt;

    @Option(
            names = "--timeout",
            defaultValue = "2m",
            paramLabel = "TIME",
            description = "How long to wait; 2m by default.")
    private Duration timeout;

    @Mixin
    private Output output;

    SwitchoverCommand(KubectlRcp root) {
        this.root = root;
    }

    @Override
    public Integer call() throws InterruptedException {
        try (Kube kube = root.connect()) {
            RedisClusterPlus group = kube.group(name);
            RedisClusterPlusStatus status = group.getStatus();
            if (status == null || status.master() == null || group.getSpec().onHold()) {
                throw new FailureException(name + (group.getSpec().onHold() ? " is paused" : " has no master now"));
            }
            if (status.master().equals(pod)) {
                output.print(group, () -> pod + " is master already\n");
                return 0;
            }
            String heir = heir(status);
            String request = kube.client()
                    .getKubernetesSerialization()
                    .asJson(Map.of("metadata", Map.of("annotations", Map.of(ANNOTATION, heir))));
            RedisClusterPlus asked =
                    kube.client().resource(group).patch(PatchContext.of(PatchType.JSON_MERGE), request);
            if (!waitForIt) {
                output.print(asked, () -> "switchover to " + heir + " requested\n");
                return 0;
            }
            RedisClusterPlus done = Kube.await(timeout, () -> outcome(kube.group(name), heir))
                    .orElseThrow(() -> new FailureException(
                            heir + " is not master yet. The request stands; to withdraw it, remove the annotation "
                                    + ANNOTATION));
            output.print(done, () -> heir + " is master, in place of " + status.master() + "\n");
            return 0;
        }
    }

    private String heir(RedisClusterPlusStatus status) {
        List<String> able = status.members().stream()
                .filter(member -> member.role().equals("replica")
                        && member.phase() == MemberStatus.Phase.READY
                        && member.message() == null)
                .sorted(Comparator.comparingLong(MemberStatus::lagBytes))
                .map(MemberStatus::name)
                .toList();
        if (able.isEmpty()) {
            throw new FailureException(name + " has no ready replica");
        }
        if (pod != null && !able.contains(pod)) {
            throw new FailureException(
                    "\"" + pod + "\" is not a ready replica of " + name + ". These are: " + String.join(", ", able));
        }
        return pod != null ? pod : able.getFirst();
    }

    /** The operator removes the annotation when it has switched over or refused, and the intent says which. */
    private static Optional<RedisClusterPlus> outcome(RedisClusterPlus group, String heir) {
        RedisClusterPlusStatus status = group.getStatus();
        Intent intent = status == null ? null : status.intent();
        if (status == null
                || intent == null
                || intent.vacant()
                || intent.master() == null
                || heir.equals(group.getMetadata().getAnnotations().get(ANNOTATION))) {
            return Optional.empty();
        }
        if (!intent.master().name().equals(heir)) {
            throw new FailureException("the operator did not make " + heir + " master, and "
                    + intent.master().name() + " is. For the cause: kubectl events --for rcp/"
                    + group.getMetadata().getName());
        }
        return status.condition("MasterAvailable")
                .filter(it -> it.holds() && heir.equals(status.master()))
                .map(it -> group);
    }
}
