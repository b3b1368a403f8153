package io.redisclusterplus.cli.commands;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import picocli.CommandLine.Command;

@Command(name = "rotate-token", description = "Replaces the token with which a group's members log in to each other.")
final class RotateTokenCommand extends RequestCommand {
    private static final String CONDITION = "TokenRotated";

    @Override
    void request(Kube kube, RedisClusterPlus group) throws InterruptedException {
        String request = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
        RedisClusterPlus asked = kube.annotate(group, WellKnown.ROTATE_TOKEN_ANNOTATION, request);
        String own = asked.getMetadata().getName();
        if (waiting.wanted()) {
            output.print(
                    waiting.until(() -> Optional.of(kube.group(own)).filter(now -> isRotated(now, request)))
                            .orElseThrow(() -> unfinished(kube.group(own))),
                    () -> "the token of " + own + " has been rotated\n");
        } else {
            output.print(asked, () -> "rotation of the token of " + own + " requested\n");
        }
    }

    /** The condition stays true from an earlier rotation until the operator has seen this request. */
    private static boolean isRotated(RedisClusterPlus group, String request) {
        return condition(group, CONDITION)
                .filter(it -> it.holds() && it.message().contains('"' + request + '"'))
                .isPresent();
    }

    private static FailureException unfinished(RedisClusterPlus group) {
        return new FailureException("the token of " + group.getMetadata().getName()
                + " has not been rotated yet, and the request stands. "
                + condition(group, CONDITION)
                        .filter(it -> !it.holds())
                        .map(GroupCondition::message)
                        .orElse("The operator has not taken it up"));
    }
}
