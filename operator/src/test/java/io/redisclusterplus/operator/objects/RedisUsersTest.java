package io.redisclusterplus.operator.objects;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a real Redis lets the declared users do. */
class RedisUsersTest {
    @AutoClose
    private static final RedisServer REDIS = RedisServer.start();

    /** Those of the commands that the group's last user may run. */
    private static List<String> allowed(RedisClusterPlus group, String... commands) {
        List<String> rules =
                RedisUsers.of(group.getSpec(), AcceptedPasswords.NONE).getLast().rules();
        REDIS.run(jedis -> jedis.aclSetUser(
                "u", Stream.concat(Stream.of("reset"), rules.stream()).toArray(String[]::new)));
        return Stream.of(commands)
                .filter(command -> mayRun(List.of(command.split(" "))))
                .toList();
    }

    private static boolean mayRun(List<String> words) {
        String[] arguments = words.stream().skip(1).toArray(String[]::new);
        return REDIS.ask(jedis -> jedis.aclDryRun("u", words.getFirst(), arguments))
                .equals("OK");
    }

    @ParameterizedTest
    @CsvSource({
        "+@read +@connection, id",
        "+@SLOW, id",
        "+@dangerous, ''",
        "+client, id",
        "+@all -@dangerous +@connection, id",
        "+@admin nocommands +@connection, id",
        "+client|kill -client|kill +@connection, id",
        "+get (+@connection), id",
        "+client|kill ( ~a +@connection ~b ) (+client|pause) (+client), id pause kill",
        "+client|kill +@connection, id kill",
        "+@connection +CLIENT|PAUSE +client|unpause, id pause unpause",
        "+@admin +@connection, id pause unpause kill unblock",
        "+@all +@connection -client|kill, id pause unpause unblock",
        "allcommands, id pause unpause kill unblock"
    })
    void aUserStopsOtherClientsOnlyIfItsRulesAskForThat(String rules, String subcommands) {
        for (String auth : List.of("users: [{name: u, secretName: s, rules: '%s'}]", "defaultUserRules: '-@all %s'")) {
            assertThat(allowed(
                            TestResources.group("auth: {" + auth.formatted(rules) + "}"),
                            "client id",
                            "client pause 1",
                            "client unpause",
                            "client kill id 1",
                            "client unblock 1"))
                    .map(command -> command.split(" ", -1)[1])
                    .as(auth)
                    .isEqualTo(Stream.of(subcommands.split(" "))
                            .filter(word -> !word.isEmpty())
                            .toList());
        }
    }

    @Test
    void theReaderOfTheExampleConnectsAndReadsItsKeysAndLearnsOfNoOthers() throws IOException {
        RedisClusterPlus example = new KubernetesSerialization()
                .unmarshal(Files.readString(Path.of("../deploy/examples/secure.yaml")), RedisClusterPlus.class);
        String[] needed = {
            "hello 3",
            "ping",
            "echo a",
            "select 0",
            "client setname a",
            "client id",
            "command",
            "readonly",
            "get account:1",
            "hgetall account:1",
            "hscan account:1 0",
            "exists account:1",
            "ttl account:1"
        };

        assertThat(allowed(example, needed)).containsExactly(needed);
        assertThat(allowed(
                        example,
                        "get other",
                        "set account:1 a",
                        "keys *",
                        "scan 0",
                        "randomkey",
                        "client tracking on bcast",
                        "client list",
                        "cluster getkeysinslot 1 1",
                        "psubscribe __key*",
                        "slowlog get",
                        "monitor"))
                .isEmpty();
    }
}
