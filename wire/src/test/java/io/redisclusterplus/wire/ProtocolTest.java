package io.redisclusterplus.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.gson.annotations.Since;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ProtocolTest {
    /** The fields of an assignment that release 0.2.0 knows. */
    private static final String RELEASED = """
            {Address=[host, port],
             Assignment=[podUid, epoch, master, vote, voters, masterSilent, stopReplication, source, wave, tuning,
                 shard, makeRoom, hibernate, setAside, endScript, terminating],
             Master=[address, sidecar, runId, term, upstream], Maxmemory=[bytes, peersHold, basis, chosen],
             Move=[slots, target, targetId], Promotion=[replaces, forced], RedisUser=[name, hashes, rules],
             ShardOrder=[everyone, masterId, startAsMaster, promotion, adopt, survey, move], Slots=[text],
             Tuning=[transport, maxLagSeconds, users, settings, timeoutSeconds, maxmemory],
             Upstream=[address, tls, cuttingOver]}
            """;

    private record Order(
            String known, @Since(1) String added, @Since(1) boolean flag, List<Order> parts) {}

    private static void collectUnmarked(Type type, Map<String, List<String>> found) {
        if (type instanceof ParameterizedType generic) {
            Stream.of(generic.getActualTypeArguments()).forEach(inner -> collectUnmarked(inner, found));
        } else if (type instanceof Class<?> record && record.isRecord()) {
            List<Field> fields = Stream.of(record.getDeclaredFields())
                    .filter(field ->
                            !Modifier.isStatic(field.getModifiers()) && !field.isAnnotationPresent(Since.class))
                    .toList();
            found.put(
                    record.getSimpleName(), fields.stream().map(Field::getName).toList());
            fields.forEach(field -> collectUnmarked(field.getGenericType(), found));
        }
    }

    @Test
    void everyFieldThatAnEarlierSidecarWouldDropIsMarked() {
        Map<String, List<String>> unmarked = new TreeMap<>();
        collectUnmarked(Assignment.class, unmarked);

        assertThat(unmarked.toString()).isEqualToIgnoringWhitespace(RELEASED);
    }

    @Test
    void anEarlierSidecarIsExpectedToEchoOnlyWhatItKnows() {
        Order order = new Order("a", "b", true, List.of(new Order("c", "d", true, List.of())));

        assertThat(Protocol.asKnownTo(0, order))
                .isEqualTo(new Order("a", null, false, List.of(new Order("c", null, false, List.of()))));
        assertThat(Protocol.asKnownTo(Protocol.CURRENT, order)).isEqualTo(order);
    }

    @Test
    void aReportOfTheLastReleaseHasProtocolZero() throws Exception {
        assertThat(new Link.Message("MemberReport", "{\"health\":\"STEADY\"}")
                        .as(MemberReport.class)
                        .protocol())
                .isZero();
    }

    @Test
    void aRefusalForTheLeaseKeepsItsNameOnTheLink() {
        assertThat(new Gson().toJson(Vitals.Refusal.LEASE)).isEqualTo("\"PERMIT\"");
    }
}
