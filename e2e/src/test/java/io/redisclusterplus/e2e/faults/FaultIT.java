package io.redisclusterplus.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Cluster;
import io.redisclusterplus.e2e.cluster.OnKubernetes;
import io.redisclusterplus.e2e.cluster.Sandbox;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The faults that {@code make test-cluster} runs. {@code make chaos} runs all of them. */
@OnKubernetes
@Timeout(value = 10, unit = TimeUnit.MINUTES)
class FaultIT {
    @ParameterizedTest
    @EnumSource(names = {"KILL_REDIS", "PARTITION_WITH_THE_SIDECAR_DEAD"})
    void oneWriter(Fault fault, Cluster cluster) throws Exception {
        assertThat(fault.run(Sandbox.required(cluster)).masters()).isGreaterThan(1);
    }

    @Test
    void plannedChangesLoseNothing(Cluster cluster) throws Exception {
        assertThat(Fault.DRAIN.run(Sandbox.required(cluster)).lost()).isZero();
    }

    @Test
    void dataOutlivesTheControlPlane(Cluster cluster) throws Exception {
        assertThat(Fault.STOP_OPERATOR_AND_API_SERVER
                        .run(Sandbox.required(cluster))
                        .lost())
                .isZero();
    }
}
