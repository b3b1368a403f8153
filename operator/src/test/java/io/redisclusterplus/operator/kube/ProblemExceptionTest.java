package io.redisclusterplus.operator.kube;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.StatusBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class ProblemExceptionTest {
    @Test
    void aRefusalIsToldInTheApiServersWords() {
        var refusal = new KubernetesClientException(
                new StatusBuilder().withCode(403).withMessage("exceeded quota").build());

        assertThat(ProblemException.why(refusal)).isEqualTo("exceeded quota");
    }

    @Test
    void aRequestWithNoAnswerNamesItsCause() {
        var failure = new KubernetesClientException(null, new IOException(new TimeoutException("after 10 s")));

        assertThat(ProblemException.why(failure)).contains("did not answer", "TimeoutException: after 10 s");
    }
}
