package io.redisclusterplus.sync.replica;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.wire.MemberReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemberStateStoreTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "{\"assignment\":{\"ep", "\0\0\0\0"})
    void whatAPowerCutLeavesOpensAndDoesNotPassForNeverHavingVotedLedOrPaused(String left, @TempDir Path folder)
            throws IOException {
        Files.writeString(folder.resolve("member.json"), left);

        MemberStateStore stateStore = new MemberStateStore(StateFile.at(folder.resolve("member.json")));

        assertThat(stateStore.assignment()).isNull();
        assertThat(stateStore.lastVote()).isEqualTo(MemberReport.Vote.FORGOTTEN);
        assertThat(stateStore.wasMaster()).isTrue();
        stateStore.noteProcess("the running Redis");
        assertThat(stateStore.writesHeld()).isTrue();
        stateStore.noteProcess("a later one");
        assertThat(stateStore.writesHeld()).isFalse();
    }
}
