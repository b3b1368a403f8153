package io.redisclusterplus.cli.commands;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.cli.cluster.Kube;
import java.util.Optional;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Asks the operator to change a group, which must be named, and can wait for the outcome. */
abstract class RequestCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "NAME", description = "The group.")
    String name;

    @Mixin
    Waiting waiting;

    @Mixin
    Output output;

    abstract void request(Kube kube, RedisClusterPlus group) throws InterruptedException;

    @Override
    public final Integer call() throws InterruptedException {
        try (Kube kube = root.connect()) {
            request(kube, kube.group(name));
        }
        return 0;
    }

    static Optional<GroupCondition> condition(RedisClusterPlus group, String type) {
        return Optional.ofNullable(group.getStatus()).flatMap(status -> status.condition(type));
    }

    static boolean holds(RedisClusterPlus group, String type) {
        return condition(group, type).filter(GroupCondition::holds).isPresent();
    }
}
