package io.redisclusterplus.cli.commands;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "rotate-token", description = "Replaces the token with which a group's members log in to each other.")
final class RotateTokenCommand implements Callable<Integer> {
    private final KubectlRcp root;

    @Parameters(index = "0", paramLabel = "NAME", description = "The group.")
    private String name;

    @Mixin
    private Waiting waiting;

    @Mixin
    private Output output;

    RotateTokenCommand(KubectlRcp root) {
        this.root = root;
    }

    @Override
    public Integer call() throws InterruptedException {
        try (Kube kube = root.connect()) {
            String request = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
            RedisClusterPlus asked = kube.annotate(kube.group(name), WellKnown.ROTATE_TOKEN_ANNOTATION, request);
            String own = asked.getMetadata().getName();
            if (waiting.wanted()) {
                output.print(
                        waiting.until(() -> Optional.of(kube.group(own)).filter(now -> isRotated(now, request)))
                                .orElseThrow(() -> unfinished(kube.group(own))),
                        () -> "the token of " + own + " has been rotated\n");
            } else {
                output.print(asked, () -> "rotation of the token of " + own + " requested\n");
            }
            return 0;
        }
    }

    /** The condition stays true from an earlier rotation until the operator has seen this request. */
    private static boolean isRotated(RedisClusterPlus group, String request) {
        return condition(group)
                .filter(it -> it.holds() && it.message().contains('"' + request + '"'))
                .isPresent();
    }

    private static FailureException unfinished(RedisClusterPlus group) {
        return new FailureException("the token of " + group.getMetadata().getName()
                + " has not been rotated yet, and the request stands. "
                + condition(group)
                        .filter(it -> !it.holds())
                        .map(GroupCondition::message)
                        .orElse("The operator has not taken it up"));
    }

    private static Optional<GroupCondition> condition(RedisClusterPlus group) {
        return Optional.ofNullable(group.getStatus()).flatMap(status -> status.condition("TokenRotated"));
    }
}
