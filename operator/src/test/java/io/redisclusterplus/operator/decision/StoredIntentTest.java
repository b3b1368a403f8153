package io.redisclusterplus.operator.decision;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.Intent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Intents as releases 0.1.0 and 0.2.0 stored them, and as a pod of 0.2.0 saves them during an upgrade. */
class StoredIntentTest {
    private static final KubernetesSerialization JSON = new KubernetesSerialization();

    private static Intent read(String fields) {
        return JSON.unmarshal("{\"epoch\": 5, \"voters\": [], " + fields + "}", Intent.class);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            None        | ''
            NewGroup    | the group is new
            IntentLost  | the saved intent was lost
            CutOver     | the import was cut over
            Hibernation | the group was put into hibernation
            CalledOff | a handover was called off: g-1 did not catch up in time. It began because g-0 is being deleted
            Switchover  | g-0 is being deleted
            Switchover  | g-0 is being scaled away
            Switchover  | Redis on g-0 cannot save, and refuses writes
            Switchover  | a switchover to g-1 was requested
            Switchover  | g-0 is the last to be updated
            Switchover  | Kubernetes does not see g-0 as ready
            Failover    | the pod g-0 is gone
            Failover    | Redis stopped on g-0
            Failover    | g-0 stopped
            Failover    | g-0 does not answer
            Failover    | Redis on g-0 is frozen
            Failover    | Redis on g-0 is stuck in a script
            Failover    | Redis on g-0 stalled before it could take over
            """)
    void anIntentWithoutAReasonGetsItFromItsCauseAndIsSavedWithIt(Intent.Reason reason, String cause) {
        Intent stored = read("\"cause\": \"" + cause + "\"");

        assertThat(stored.reason()).isEqualTo(reason);
        assertThat(JSON.asJson(stored)).contains("\"reason\":\"" + reason + "\"");
    }

    @Test
    void aSavedReasonCountsWhateverTheCauseSaysAndOneOfALaterReleaseStillOpens() {
        assertThat(read("\"reason\": \"CutOver\", \"cause\": \"other words\"").reason())
                .isEqualTo(Intent.Reason.CutOver);
        assertThat(read("\"reason\": \"Novel\", \"cause\": \"g-0 stopped\"").reason())
                .isEqualTo(Intent.Reason.Failover);
    }
}
