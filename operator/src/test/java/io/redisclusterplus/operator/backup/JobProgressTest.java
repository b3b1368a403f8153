package io.redisclusterplus.operator.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.operator.backup.JobProgress.Failure;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JobProgressTest {
    private static final Instant START = Instant.parse("2026-03-10T00:00:00Z");
    private static final Instant LATE = START.plus(JobProgress.PATIENCE).plusSeconds(1);
    private static final KubernetesSerialization YAML = new KubernetesSerialization();

    private static JobProgress progress(String jobCondition, Instant now, String... podStatuses) {
        String metadata = "metadata: {name: j, creationTimestamp: '" + START + "'}\nstatus: ";
        String conditions = jobCondition.isEmpty()
                ? "{}"
                : "{conditions: [{type: " + jobCondition + ", status: 'True', message: too long, lastTransitionTime: '"
                        + START + "'}]}";
        return JobProgress.of(
                YAML.unmarshal(metadata + conditions, Job.class),
                Stream.of(podStatuses)
                        .map(status -> YAML.unmarshal(metadata + status, Pod.class))
                        .toList(),
                now);
    }

    private static String ended(int status, String message) {
        return ("{containerStatuses: [{name: backup, state: {terminated:"
                        + " {exitCode: %d, reason: OOMKilled, message: %s, finishedAt: '%s'}}}]}")
                .formatted(status, message, START);
    }

    @Test
    void theContainerHasTheFirstWord() {
        assertThat(progress("", START, ended(0, "manifest"))).isEqualTo(new JobProgress.Succeeded("manifest", START));
        assertThat(progress("", START, ended(3, "corrupt")))
                .isEqualTo(new JobProgress.Failed(Failure.REFUSED, "corrupt", START));
        assertThat(progress("", START, ended(1, "unreachable")))
                .isEqualTo(new JobProgress.Working("An attempt failed: unreachable"));
    }

    @Test
    void aJobThatEndedWithoutAWordIsStillExplained() {
        assertThat(progress("Complete", START)).isEqualTo(new JobProgress.Succeeded("", START));
        assertThat(progress("FailureTarget", START))
                .isEqualTo(new JobProgress.Failed(Failure.EXHAUSTED, "too long", START));
        assertThat(progress("Failed", START, ended(137, "null")))
                .isEqualTo(new JobProgress.Failed(Failure.EXHAUSTED, "it ended with status 137 (OOMKilled)", START));
    }

    @Test
    void aPodThatNeverRunsIsGivenUpButALongUploadIsNot() {
        String unscheduled = "{conditions: [{type: PodScheduled, status: 'False', message: no such claim}]}";
        String why = "The pod of the Job j does not run: no such claim";

        assertThat(progress("", START, unscheduled)).isEqualTo(new JobProgress.Working(why));
        assertThat(progress("", LATE, unscheduled))
                .isEqualTo(new JobProgress.Failed(Failure.STUCK, why, START.plus(JobProgress.PATIENCE)));
        assertThat(progress("", LATE)).isInstanceOf(JobProgress.Failed.class);
        assertThat(progress("", LATE, "{containerStatuses: [{name: backup, state: {running: {}}}]}"))
                .isEqualTo(new JobProgress.Working(""));
    }
}
