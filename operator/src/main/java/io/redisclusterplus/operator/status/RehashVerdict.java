package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RehashGuard;
import java.util.Optional;

/** The RehashRisk condition, which repeats what the guard has saved. */
final class RehashVerdict {
    private RehashVerdict() {}

    static Verdict of(RedisClusterPlus resource) {
        if (resource.getSpec().rehashGuard().mode() == RehashGuard.Mode.DISABLED) {
            return Verdict.no("Disabled", "spec.rehashGuard.mode is Disabled");
        }
        return Optional.ofNullable(resource.getStatus())
                .map(status -> status.rehash())
                .map(saved -> new Verdict(saved.atRisk(), saved.reason(), saved.message()))
                .orElse(Verdict.no("NoForecastYet", "The master has not been sampled yet"));
    }
}
