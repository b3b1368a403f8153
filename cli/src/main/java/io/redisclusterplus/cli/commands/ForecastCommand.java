package io.redisclusterplus.cli.commands;

import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.RehashGuard;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.text.ForecastText;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "forecast", description = "Shows when a hash table doubles next, and what to do about it.")
final class ForecastCommand extends Subcommand {
    @Mixin
    private GroupName name;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        try (Kube kube = root.connect()) {
            RehashStatus verdict = verdict(name.in(kube));
            output.print(verdict, () -> ForecastText.of(verdict, Instant.now()));
        }
        return 0;
    }

    private static RehashStatus verdict(RedisClusterPlus group) {
        if (group.getSpec().rehashGuard().mode() == RehashGuard.Mode.DISABLED) {
            return new RehashStatus(false, "Disabled", "spec.rehashGuard.mode is Disabled", null, List.of());
        }
        return Optional.ofNullable(group.getStatus())
                .map(RedisClusterPlusStatus::rehash)
                .orElse(new RehashStatus(
                        false, "NoForecastYet", "The master has not been sampled yet", null, List.of()));
    }
}
