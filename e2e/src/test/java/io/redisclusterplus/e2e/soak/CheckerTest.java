package io.redisclusterplus.e2e.soak;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.faults.WriteHistory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each thing that the soak looks for is found in a history that has it, and in no other. */
class CheckerTest {
    private static final long SECOND = 1_000_000_000;

    private final List<WriteHistory.Ack> acks = new ArrayList<>();
    private final Set<String> kept = new HashSet<>();
    private List<String> diverged = List.of();

    CheckerTest() {
        write("master", 1, 2, true);
        write("master", 3, 4, true);
        write("second", 7, 8, true);
    }

    private String write(String tenure, long sent, long answered, boolean confirmed) {
        String number = Integer.toString(acks.size());
        acks.add(new WriteHistory.Ack(
                "service", "{a}ledger", tenure, sent * SECOND, answered * SECOND, number, confirmed));
        kept.add(number);
        return number;
    }

    private List<String> findings(SoakFault fault, String... pods) {
        Round round = new Round(Stream.of(pods)
                .map(pod -> new Round.Strike(fault, pod, Duration.ZERO, Duration.ofSeconds(10)))
                .toList());
        return new Checker(round, false)
                .findings(new WriteHistory(acks), 0, kept, diverged).stream()
                        .map(finding -> finding.split(":")[0])
                        .toList();
    }

    @Test
    void aWriteThatWasSentAfterTheSuccessorBeganIsOfASecondWriter() {
        kept.remove(write("master", 5, 9, false));
        assertThat(findings(SoakFault.PARTITION, "g-0")).isEmpty();
        assertThat(new WriteHistory(acks).answeredLate(kept)).hasSize(1);

        write("master", 9, 10, false);

        assertThat(findings(SoakFault.PARTITION, "g-0")).containsExactly("two writers");
        assertThat(new Timeline(new WriteHistory(acks), 0, List.of(new Timeline.Span("partition", 0, 5 * SECOND)))
                        .draw(kept))
                .containsPattern("partition +\\|={50} ")
                .containsPattern("master service +\\| +# +# +x +!\\|");
    }

    @Test
    void whichLossCountsDependsOnWhatWasDone() {
        kept.remove(write("second", 8, 9, false));
        assertThat(findings(SoakFault.DELETE_POD, "g-0")).containsExactly("lost");
        assertThat(findings(SoakFault.KILL_REDIS, "g-0")).isEmpty();

        kept.remove(write("second", 9, 10, true));

        assertThat(findings(SoakFault.KILL_REDIS, "g-0")).containsExactly("lost");
        assertThat(findings(SoakFault.KILL_REDIS, "g-0", "g-1")).isEmpty();
    }

    @Test
    void aLongOutageAndADivergedReplicaAreFound() {
        write("second", 29, 30, true);
        diverged = List.of("g-2");

        assertThat(findings(SoakFault.KILL_REDIS, "g-0")).containsExactly("diverged", "outage");
        assertThat(findings(SoakFault.FREEZE_REDIS, "g-0")).containsExactly("diverged");
    }
}
