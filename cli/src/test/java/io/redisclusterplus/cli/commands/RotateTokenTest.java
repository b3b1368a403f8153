package io.redisclusterplus.cli.commands;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RotateTokenTest {
    private static final String EARLIER = "status: 'True', message: 'Rotated for \"2026-01-01T00:00:00Z\"'";
    private static final String WAITING = "status: 'False', message: 'Waiting for g-1 to take up \"%s\"'";
    private static final String DONE = "status: 'True', message: 'Rotated for \"%s\"'";

    private final AtomicReference<String> request = new AtomicReference<>();
    private final AtomicInteger looks = new AtomicInteger();
    private FakeApiServer api;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        api = new FakeApiServer(folder);
    }

    @AfterEach
    void stop() {
        api.close();
    }

    /** Each look after the request gets the next condition, and the last one stays. */
    private void operatorAnswers(List<String> conditions) {
        api.on("/redisclusterpluses/g", body -> {
            String condition = EARLIER;
            if (!body.isEmpty()) {
                request.set(body.replaceFirst(".*\"redisclusterplus.io/rotate-token\":\"([^\"]*)\".*", "$1"));
            } else if (request.get() != null) {
                condition = conditions.get(Math.min(looks.getAndIncrement(), conditions.size() - 1));
            }
            return FakeApiServer.json("""
                    apiVersion: redisclusterplus.io/v1alpha1
                    kind: RedisClusterPlus
                    metadata: {name: g, namespace: shop}
                    spec: {}
                    status: {conditions: [{type: TokenRotated, %s}]}
                    """.formatted(condition.formatted(request.get())));
        });
    }

    @Test
    void itWaitsForItsOwnRequestAndNotForAnEarlierOne() {
        operatorAnswers(List.of(EARLIER, WAITING, DONE));

        assertThat(api.run("rotate-token", "rcp/g"))
                .isEqualTo(new Invocation(0, "the token of g has been rotated\n", ""));
        assertThat(looks).hasValue(3);
        assertThat(Instant.parse(request.get())).isBeforeOrEqualTo(Instant.now());
    }

    @Test
    void aTimeoutSaysWhatTheOperatorWaitsFor() {
        operatorAnswers(List.of(WAITING));

        Invocation run = api.run("rotate-token", "g", "--timeout=0s");

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("the request stands", "Waiting for g-1");
    }

    @Test
    void withoutWaitingItOnlyAsks() {
        operatorAnswers(List.of(WAITING));

        assertThat(api.run("rotate-token", "g", "--wait=false").out()).contains("requested");
        assertThat(request.get()).isNotNull();
        assertThat(looks).hasValue(0);
    }
}
