package io.redisclusterplus.cli.commands;

import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.cli.cluster.Kube;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Parameters;

/** The first argument of a command that is about one group. */
final class GroupName {
    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "NAME",
            description = "The group. By default, the namespace's only one.")
    private @Nullable String name;

    RedisClusterPlus in(Kube kube) {
        return kube.group(name);
    }
}
