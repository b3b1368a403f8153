package io.redisclusterplus.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Scripts stand in for the pods. The real {@code rcp-sync check} says the same lines in the RDMA guest's test. */
class TrialTest {
    private static final String READER =
            "echo memlock warning cut; echo device ok 10.0.0.2; read t; echo read ok got $t";

    private static List<String> between(String source, String reader) {
        Trial trial = new Trial(
                (pod, option) -> new ProcessBuilder("sh", "-c", pod.equals("a") ? source : reader, option), 1);
        return trial.between("a", "b").stream()
                .map(it -> it.subject() + " " + it.check() + " " + it.result().word() + ": " + it.detail())
                .toList();
    }

    @Test
    void theReadersAddressGoesToTheSourceAndItsTicketComesBack() {
        assertThat(between("echo device ok 10.0.0.1; echo offer ok ticket$0; read end", READER))
                .containsExactly(
                        "b memlock warning: cut", "b device ok: 10.0.0.2", "b read ok: got ticket--offer-to=10.0.0.2");
    }

    @Test
    void aSourceWithNoDeviceIsNamed() {
        assertThat(between("echo device failed there is none", READER))
                .endsWith("b read failed: a offers nothing to read: there is none");
    }

    @Test
    void aRefusedExecIsPassedOn() {
        assertThat(between("", "echo pods/exec is forbidden >&2").getFirst())
                .contains("failed", "pods/exec is forbidden");
    }
}
