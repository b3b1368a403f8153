package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.proxy.spec.CommandTable;
import io.redisclusterplus.proxy.spec.HashSlot;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seeded sequences of commands get the same replies through the proxy as from a Redis of their own. */
class SameRepliesTest extends ProxyTest {
    private static final int BATCHES = 400;

    /** K is a key, V a value and N a small number. */
    private static final List<String> ANYWHERE = templates("""
            SET K V; SET K N; GET K; GET K; GET K; APPEND K V; INCRBY K N; STRLEN K; GETDEL K; SETNX K V; TYPE K; TTL K
            LPUSH K V V; RPOP K; LRANGE K 0 -1; LLEN K; HSET K V V; HGETALL K; HMGET K V V; SADD K N; SMEMBERS K
            ZADD K N V; ZRANGE K 0 -1 WITHSCORES; ZSCORE K V; ZUNION 1 K; ZSCAN K 0; XADD K N-1 V V; XREAD STREAMS K 0
            DEL K; MGET K K K; MSET K V K V; DEL K K; UNLINK K K; EXISTS K K K; TOUCH K K; PING; ECHO V
            EVAL return(redis.call('INCR',KEYS[1])) 1 K; EVAL return{1,ARGV[1]} 0 V; OBJECT ENCODING K; SORT K ALPHA
            GET; SET K; MSET K V K; NOSUCH V; CONFIG NOSUCH
            """);

    private static final List<String> OUTSIDE_MULTI = templates("""
            HELLO 4; CLIENT SETNAME V; CLIENT GETNAME; DBSIZE; EXEC; DISCARD; UNWATCH; BLPOP K 0.01; WAIT 0 -1; WAIT V 0
            HSCAN K 0; SCAN V; SCRIPT LOAD return(7); UNSUBSCRIBE; SCRIPT EXISTS V; AUTH V; AUTH V V; SUBSCRIBE
            SELECT V
            """);

    private static final List<String> ON_ONE_SERVER =
            List.of("SELECT N", "SELECT 0", "RENAME K K", "MSETNX K V K V", "SUNIONSTORE K K K", "COPY K K");

    private Random random;
    private boolean cluster;

    private static List<String> templates(String text) {
        return List.of(text.split("; |\n"));
    }

    @ParameterizedTest
    @CsvSource({"1,2,ReadYourWrites", "2,3,ReadYourWrites", "3,2,Master", "6,2,Strong", "7,3,Strong"})
    void inFrontOfAMasterWithReplicas(int seed, int protocol, String consistency) {
        List<RedisServer> group = group(2);
        Client proxied = client(proxy(group.getFirst(), "--consistency", consistency));
        compare(seed, protocol, proxied);
    }

    @Test
    void inFrontOfACluster() {
        cluster = true;
        ProxyServer proxy = proxy(cluster(3).node(0));
        compare(4, 2, client(proxy));
        assertThat(client(proxy).ask("FLUSHALL")).isEqualTo(Client.OK);
        compare(5, 3, client(proxy));
    }

    private void compare(int seed, int protocol, Client proxied) {
        random = new Random(Long.getLong("seed", seed));
        Client direct = client(redis());
        assertThat(proxied.ask("HELLO " + protocol).replaceFirst("id\r\n:\\d+", ""))
                .isEqualTo(direct.ask("HELLO " + protocol).replaceFirst("id\r\n:\\d+", ""));
        for (int batch = 0; batch < BATCHES; batch++) {
            List<String> lines = batch();
            // Some batches go as one pipeline, and some in pieces.
            for (int from = 0, to; from < lines.size(); from = to) {
                to = batch % 2 == 0 ? lines.size() : random.nextInt(from, lines.size()) + 1;
                List<String> commands =
                        lines.subList(from, to).stream().map(this::encode).toList();
                // Redis gets them one by one, since from 7.2 on it does not answer a wrong AUTH in a pipeline.
                assertThat(proxied.write(String.join("", commands)).read(to - from))
                        .as("seed %d, batch %d: %s from %d", seed, batch, lines, from)
                        .isEqualTo(commands.stream()
                                .map(command -> direct.write(command).read())
                                .toList());
            }
        }
    }

    private String encode(String line) {
        return random.nextInt(8) == 0 && !line.contains("'") ? line + "\r\n" : Client.array(line.split(" "));
    }

    private List<String> batch() {
        List<String> lines = new ArrayList<>();
        for (int i = random.nextInt(12); i >= 0; i--) {
            int kind = random.nextInt(20);
            if (kind == 0) {
                transaction(lines);
            } else if (kind == 1) {
                lines.addAll(List.of(
                        "SUBSCRIBE a", "PSUBSCRIBE b*", "PING", "UNSUBSCRIBE c", "PUNSUBSCRIBE", "UNSUBSCRIBE"));
            } else {
                lines.add(fill(kind < 4 ? OUTSIDE_MULTI : kind == 4 && !cluster ? ON_ONE_SERVER : ANYWHERE, ""));
            }
        }
        return lines;
    }

    private void transaction(List<String> lines) {
        String tag = "{" + random.nextInt(3) + "}";
        if (random.nextBoolean()) {
            lines.add(fill(List.of("WATCH K K"), tag));
            lines.add(fill(ANYWHERE, tag));
        }
        lines.add("MULTI");
        for (int i = random.nextInt(5); i > 0; i--) {
            int kind = random.nextInt(12);
            lines.add(fill(
                    kind == 0 ? List.of("MULTI", "WATCH K") : kind == 1 && !cluster ? ON_ONE_SERVER : ANYWHERE, tag));
        }
        lines.add(random.nextInt(5) == 0 ? "DISCARD" : "EXEC");
    }

    private String fill(List<String> templates, String tag) {
        return Pattern.compile("\\b[KVN]\\b")
                .matcher(templates.get(random.nextInt(templates.size())))
                .replaceAll(hole -> switch (hole.group()) {
                    case "K" -> tag + "k" + random.nextInt(tag.isEmpty() ? 12 : 3);
                    case "V" -> "v" + random.nextInt(4);
                    default -> "" + random.nextInt(1, 18);
                });
    }

    @Test
    void malformedAndQuotedInputIsTakenAsRedisTakesIt() throws IOException {
        ProxyServer proxy = proxy(redis());
        // Valkey 9 alone accepts text after a closing quote.
        RedisServer redis = Engine.current() == Engine.VALKEY_9_1 ? own(RedisServer.of(Engine.REDIS_7_4)) : redis();
        Client bystander = client(proxy);
        for (String input : List.of(
                "ECHO \"a\\x41\\n\\\" b\"\r\nECHO 'it\\'s \\n'\nECHO a\"b c\"\r\nECHO \"\"\r\nQUIT\r\nPING\r\n",
                "PING\r\nECHO \"open\r\n",
                "ECHO \"a\"b\r\n",
                "*x\r\n",
                "*01\r\n",
                "*1\r\n:1\r\n",
                "PING\r\n*1\r\n$-1\r\n",
                "*1\r\n$536870913\r\n",
                "*99999999999\r\n",
                "MULTI\r\nPING\r\n*1\r\n$x\r\n",
                "POST / HTTP/1.1\r\nSET k v\r\n",
                "x".repeat(65_537))) {
            assertThat(client(proxy).write(input).readToEnd())
                    .as(input)
                    .isEqualTo(client(redis).write(input).readToEnd());
            assertThat(bystander.ask("EXISTS k")).isEqualTo(":0\r\n");
        }
        assertThat(metric(proxy, "retries_total")).isZero();
    }

    @Test
    void keysAndSlotsAreFoundWhereTheServerFindsThem() {
        Client server = client(cluster(1).node(0));
        CommandTable table = new CommandTable(Reply.raw(server.ask("COMMAND")).elements());
        for (String line : List.of(
                "get {user}:1",
                "MSET a{}b 1 {{x}} 2 \377{y 3",
                "EVAL s 2 a b c",
                "XREAD COUNT 1 streams a b 0 0",
                "XREADGROUP GROUP streams c STREAMS a 0",
                "ZUNIONSTORE d 2 a b WEIGHTS 1 2",
                "BLMPOP 0 2 a b LEFT",
                "BLPOP a b 0",
                "OBJECT encoding a",
                "GEORADIUS a 0 0 1 km STORE b")) {
            Command command = Command.of(line.split(" "));
            int[] keys = table.find(command).keys(command);
            assertThat(IntStream.of(keys).mapToObj(command::text).toList())
                    .isEqualTo(Client.strings(server.ask("COMMAND GETKEYS " + line)));
            assertThat(IntStream.of(keys).boxed().toList())
                    .allSatisfy(key -> assertThat(":" + HashSlot.of(command, key) + "\r\n")
                            .isEqualTo(server.call("CLUSTER", "KEYSLOT", command.text(key))));
        }
    }
}
