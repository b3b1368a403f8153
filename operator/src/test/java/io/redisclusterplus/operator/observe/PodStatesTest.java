package io.redisclusterplus.operator.observe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fabric8.kubernetes.api.model.ContainerStateBuilder;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.ContainerStatusBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.PodConditionBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.PodTemplates;
import io.redisclusterplus.operator.objects.RedisResources;
import io.redisclusterplus.operator.objects.Workloads;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.Jedis;

class PodStatesTest {
    /** What the kubelet keeps of a log as the container's last words. */
    private static final int TAIL_BYTES = 2048;

    private static final Instant NOW = Instant.parse("2026-01-01T01:00:00Z");

    private final Pod pod = new PodBuilder()
            .withNewMetadata()
            .withName("g-0")
            .withCreationTimestamp(NOW.toString())
            .endMetadata()
            .withSpec(template("").getSpec())
            .withNewStatus()
            .addNewContainerStatus()
            .withName("redis")
            .withNewState()
            .withNewRunning()
            .endRunning()
            .endState()
            .endContainerStatus()
            .endStatus()
            .build();

    private static Names names(String spec) {
        return new Names(TestResources.group(spec));
    }

    private static PodTemplateSpec template(String spec) {
        return PodTemplates.of(names(spec), new Images("redis:7.4", "sync", "proxy", "Never", List.of()));
    }

    private boolean takenForDamage(RedisServer redis) {
        assertThatThrownBy(redis::restart).hasMessageContaining("did not start");
        String log = redis.log();
        pod.getStatus()
                .getContainerStatuses()
                .getFirst()
                .setState(new ContainerStateBuilder()
                        .withNewTerminated()
                        .withExitCode(1)
                        .withMessage(log.substring(Math.max(0, log.length() - TAIL_BYTES)))
                        .endTerminated()
                        .build());
        return PodStates.of(pod, Revisions.unchanged(pod), NOW).damaged();
    }

    @ParameterizedTest
    @CsvSource({
        "no, dump.rdb, start",
        "no, dump.rdb, middle",
        "no, dump.rdb, cut",
        "yes, base.rdb, middle",
        "yes, incr.aof, middle",
        "yes, incr.aof, gone",
        "yes, manifest, start"
    })
    void filesThatRedisCannotLoadAreKnownByItsLastWords(String aof, String suffix, String harm) throws IOException {
        try (RedisServer redis = RedisServer.start("--appendonly", aof)) {
            redis.run(jedis -> IntStream.range(0, 500).forEach(key -> jedis.set("key" + key, "value")));
            redis.run(Jedis::save);
            redis.kill();
            Path file;
            try (Stream<Path> files = Files.walk(redis.folder())) {
                file = files.filter(found -> found.toString().endsWith(suffix))
                        .findFirst()
                        .orElseThrow();
            }
            byte[] bytes = Files.readAllBytes(file);
            int from = harm.equals("start") ? 0 : bytes.length / 2;
            Arrays.fill(bytes, from, from + 30, (byte) '?');
            Files.write(file, harm.equals("cut") ? Arrays.copyOf(bytes, from) : bytes);
            if (harm.equals("gone")) {
                Files.delete(file);
            }
            assertThat(takenForDamage(redis)).as(redis::log).isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource({"29, false", "30, true"})
    void aPodIsSlowToStopHalfAMinuteAfterItsDeletion(long seconds, boolean slow) {
        pod.getMetadata().setDeletionGracePeriodSeconds(330L);
        pod.getMetadata().setDeletionTimestamp(NOW.plusSeconds(330).toString());

        PodState state = PodStates.of(pod, Revisions.unchanged(pod), NOW.plusSeconds(seconds));

        assertThat(state.lifecycle().flags().contains(PodState.Flag.SLOW_TO_STOP))
                .isEqualTo(slow);
    }

    @Test
    void aRedisThatStopsForAnotherReasonHasNoDamagedFiles() throws IOException {
        try (RedisServer redis = RedisServer.start()) {
            redis.kill();
            try (ServerSocket taken = new ServerSocket(redis.port(), 1, InetAddress.getLoopbackAddress())) {
                assertThat(takenForDamage(redis)).isFalse();
            }
        }
    }

    @Test
    void anInitContainerThatFailsIsNamed() {
        pod.getStatus()
                .getInitContainerStatuses()
                .add(new ContainerStatusBuilder()
                        .withName("tune")
                        .withNewState()
                        .withNewTerminated()
                        .withExitCode(3)
                        .endTerminated()
                        .endState()
                        .build());

        assertThat(PodStates.of(pod, Revisions.unchanged(pod), NOW)
                        .lifecycle()
                        .problem()
                        .message())
                .startsWith("The tune container of g-0 stopped: exit code 3");
    }

    private PodState.Revision revision(String spec, StatefulSet... workload) {
        return Revisions.of(
                pod,
                PodTemplates.fingerprint(template(spec).getMetadata()),
                RedisResources.wanted(names(spec)),
                Stream.of(workload).findFirst(),
                NOW);
    }

    private void madeFrom(String spec) {
        pod.setSpec(template(spec).getSpec());
        pod.getMetadata().setAnnotations(template(spec).getMetadata().getAnnotations());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "memory: 1Gi, cpu: 2 | NONE",
                "memory: 1024Mi, cpu: 2000m | NONE",
                "memory: 2Gi, cpu: 2 | GROW",
                "memory: 2Gi, cpu: 1 | SHRINK",
                "memory: 1Gi | IMPOSSIBLE"
            })
    void otherResourcesCallForAResizeAndNoOtherTemplate(String limits, PodState.Resize resize) {
        madeFrom("resources: {limits: {memory: 1Gi, cpu: 2}}");
        PodState.Revision revision = revision("resources: {limits: {" + limits + "}}");
        assertThat(revision.resize()).isEqualTo(resize);
        assertThat(revision.wanted()).isEqualTo(revision.actual());
    }

    @Test
    void anAutoscalersSizeIsLeftAloneAndCountsOnceItIsInForce() {
        madeFrom("");
        ContainerStatus redis = pod.getStatus().getContainerStatuses().getFirst();
        redis.setResources(RedisResources.in(pod.getSpec()).given());
        pod.setSpec(template("resources: {limits: {memory: 2Gi}}").getSpec());
        assertThat(revision("").resize()).isEqualTo(PodState.Resize.NONE);
        assertThat(PodStates.redisMemoryLimit(pod)).isEqualTo(1L << 30);
        redis.setResources(RedisResources.in(pod.getSpec()).given());
        assertThat(PodStates.redisMemoryLimit(pod)).isEqualTo(2L << 30);
    }

    @Test
    void aResizeThatKubernetesRefusesOrDoesNotFinishIsImpossible() {
        String larger = "resources: {limits: {memory: 2Gi}}";
        madeFrom("");
        pod.getMetadata()
                .getAnnotations()
                .put(
                        Names.REFUSED_RESOURCES_ANNOTATION,
                        RedisResources.wanted(names(larger)).text());
        assertThat(revision(larger).resize()).isEqualTo(PodState.Resize.IMPOSSIBLE);
        madeFrom(larger);
        PodCondition pending = new PodConditionBuilder()
                .withType("PodResizePending")
                .withReason("Deferred")
                .withLastTransitionTime(NOW.toString())
                .build();
        pod.getStatus().getConditions().add(pending);
        assertThat(revision(larger).resize()).isEqualTo(PodState.Resize.UNDER_WAY);
        pending.setLastTransitionTime(NOW.minusSeconds(61).toString());
        assertThat(revision(larger).resize()).isEqualTo(PodState.Resize.IMPOSSIBLE);
    }

    @Test
    void aRestartOutdatesAPodOnceAndAStatefulSetThatHasForgottenItDoesNot() {
        madeFrom("");
        StatefulSet restarted = Workloads.statefulSet(names(""), template(""), 1);
        restarted.getSpec().getTemplate().getMetadata().getAnnotations().put(WellKnown.RESTART_ANNOTATION, "now");
        assertThat(PodStates.of(pod, revision("", restarted), NOW).outdated()).isTrue();
        pod.getMetadata().getAnnotations().put(WellKnown.RESTART_ANNOTATION, "now");
        assertThat(PodStates.of(pod, revision("", restarted), NOW).outdated()).isFalse();
        assertThat(PodStates.of(pod, revision("", Workloads.statefulSet(names(""), template(""), 1)), NOW)
                        .outdated())
                .isFalse();
    }
}
