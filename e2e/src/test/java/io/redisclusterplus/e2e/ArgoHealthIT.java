package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Argo CD runs the check in Lua 5.1, and so does Redis, which serves as the interpreter here. */
class ArgoHealthIT extends ProcessTest {
    @ParameterizedTest
    @CsvSource({
        "True, Ready, 2, Healthy",
        "True, Ready, 1, Progressing",
        "False, Syncing, 2, Progressing",
        "False, Hibernated, 2, Suspended",
        "False, NotAllowed, 2, Degraded"
    })
    void theReadyConditionOfThePresentSpecDecides(String holds, String reason, int seen, String health)
            throws IOException {
        assertThat(healthOf("""
        {"metadata": {"generation": 2}, "status": {"conditions": [
          {"type": "MasterAvailable", "status": "True", "observedGeneration": 2},
          {"type": "Ready", "status": "%s", "reason": "%s", "observedGeneration": %d}]}}
        """.formatted(holds, reason, seen))).isEqualTo(health);
    }

    @Test
    void aGroupWithoutAStatusIsProgressing() throws IOException {
        assertThat(healthOf("{\"metadata\": {\"generation\": 1}}")).isEqualTo("Progressing");
    }

    private Object healthOf(String resource) throws IOException {
        String check = Files.readString(Path.of("deploy/argocd/health.lua"));
        String script = "local obj = cjson.decode(ARGV[1])\nreturn (function()\n" + check + "\nend)().status";
        return own(RedisServer.start()).ask(jedis -> jedis.eval(script, 0, resource));
    }
}
