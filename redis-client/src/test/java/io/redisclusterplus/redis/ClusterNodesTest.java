package io.redisclusterplus.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClusterNodesTest {
    @Test
    void bothTheReplyAndTheFileAreRead() throws IOException {
        ClusterNodes cluster = ClusterNodes.parse("""
                a :7000@17000,one.example,tls-port=0,shard-id=x myself,master - 0 0 7 connected 0-9 12 [13-<-b]
                b ::1:7001@17001 slave,fail? a 0 0 7 disconnected
                vars currentEpoch 7 lastVoteEpoch 0
                """);

        assertThat(cluster.myself())
                .extracting("hostname", "epoch", "slots", "open")
                .containsExactly("one.example", 7L, new Slots("0-9,12"), new Slots("13"));
        assertThat(cluster.nodes())
                .extracting(ClusterNodes.Node::address)
                .containsExactly(new Address("", 7000), new Address("::1", 7001));
        assertThat(cluster.nodes()).extracting(ClusterNodes.Node::failing).containsExactly(false, true);
    }

    @Test
    void aListThatIsCutOrLacksTheNodeItselfIsRefused() {
        for (String text : List.of("a :7000@17000 myself,master -", "a :7000@17000 master - 0 0 7 connected")) {
            assertThatThrownBy(() -> ClusterNodes.parse(text)).hasMessageContaining("damaged");
        }
    }
}
