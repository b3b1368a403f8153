package io.redisclusterplus.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.PodContract;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Puts the model and a real Redis in the same condition, and compares how they answer what sidecars and clients send.
 */
class ContractTest {
    private static final String ANSWER = "an answer";
    private static final String SILENCE = "silence";
    private static final String SCRIPT = "\"#!lua flags=allow-oom\\nreturn 1\"";
    /** Those that change the condition come last. */
    private static final List<String> COMMANDS = List.of(
            "AUTH default any",
            "INFO",
            "CONFIG GET masteruser",
            "CONFIG SET masteruser u",
            "ACL USERS",
            "ACL SETUSER u",
            "ACL DELUSER u",
            "ACL CAT write",
            "ACL DRYRUN default CLIENT UNPAUSE",
            "PING",
            "CLIENT ID",
            "CLIENT NO-EVICT on",
            "CLIENT UNBLOCK 999999",
            "CLIENT KILL ID 999999",
            "CLIENT LIST",
            "CLIENT SETNAME n",
            "SADD writes 1",
            "WATCH k",
            "MULTI",
            "XREAD BLOCK 20 STREAMS k $",
            "EVAL script 1 k 0 0",
            "BGSAVE",
            "REPLICAOF NO ONE");

    private final World world = new World(0, null);
    private final RedisModel model = new Host(world, "model", new Host.Disk(false, false)).redis;
    private final List<Socket> sockets = new ArrayList<>();

    @AutoClose
    private final RedisServer real = RedisServer.start(
            "--replica-serve-stale-data",
            "no",
            "--busy-reply-threshold",
            "20",
            "--rdbcompression",
            "no",
            "--loading-process-events-interval-bytes",
            "1024");

    enum Condition {
        IDLE,
        FENCED,
        PAUSED,
        OUT_OF_MEMORY,
        UNABLE_TO_SAVE,
        AT_MAX_CLIENTS,
        LOADING,
        IN_A_SCRIPT,
        IN_A_SLOW_COMMAND,
        WITHOUT_ITS_MASTER
    }

    @AfterEach
    void closeSockets() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @ParameterizedTest
    @EnumSource
    void theModelAnswersAsRedisDoes(Condition condition) throws IOException {
        model.becomeMaster();
        enterOnTheModel(condition);
        enterOnRedis(condition);

        for (String command : COMMANDS) {
            String modelled = askTheModel(command);
            assertThat(modelled)
                    .as(command)
                    .isEqualTo(askRedis(command.replace("script", SCRIPT), modelled.equals(SILENCE) ? 100 : 30_000));
        }
    }

    private void enterOnTheModel(Condition condition) {
        model.paused = condition == Condition.PAUSED;
        model.outOfMemory = condition == Condition.OUT_OF_MEMORY;
        model.saveFailed = condition == Condition.UNABLE_TO_SAVE;
        model.leak(condition == Condition.AT_MAX_CLIENTS ? Integer.MAX_VALUE : 0);
        model.loadingUntil = condition == Condition.LOADING ? Long.MAX_VALUE : 0;
        model.computingUntil = condition == Condition.IN_A_SLOW_COMMAND ? Long.MAX_VALUE : 0;
        model.scriptSince = condition == Condition.IN_A_SCRIPT ? 0 : -1;
        model.config.put("min-replicas-to-write", condition == Condition.FENCED ? "1" : "0");
        if (condition == Condition.WITHOUT_ITS_MASTER) {
            model.follow(PodContract.NOWHERE);
        }
        world.scheduler.now = EventLoopModel.BUSY_AFTER;
    }

    private void enterOnRedis(Condition condition) throws IOException {
        switch (condition) {
            case FENCED -> set("min-replicas-to-write 1");
            case PAUSED -> require("CLIENT PAUSE 600000 WRITE");
            case OUT_OF_MEMORY -> set("maxmemory 1");
            case AT_MAX_CLIENTS -> set("maxclients 1");
            case WITHOUT_ITS_MASTER -> require("REPLICAOF 127.0.0.1 0");
            case UNABLE_TO_SAVE -> {
                Files.createDirectory(real.folder().resolve("dump.rdb"));
                set("save \"3600 1\"");
                require("BGSAVE");
                Eventually.holds(
                        "the save to fail",
                        () -> real.info("rdb_last_bgsave_status").equals("err"));
            }
            case LOADING -> {
                real.run(jedis -> IntStream.range(0, 3000).forEach(key -> jedis.set("key" + key, "v".repeat(1024))));
                set("key-load-delay 20000");
                send("DEBUG RELOAD");
                Eventually.holds("Redis to load", () -> real.info("loading").equals("1"));
            }
            case IN_A_SCRIPT -> {
                send("EVAL \"while true do end\" 0");
                Eventually.holds(
                        "Redis to be busy", () -> askRedis("PING", 30_000).equals("BUSY"));
            }
            case IN_A_SLOW_COMMAND -> {
                send("DEBUG SLEEP 600");
                Eventually.holds(
                        "Redis to fall silent", () -> askRedis("PING", 1000).equals(SILENCE));
            }
            default -> require("PING");
        }
    }

    private void set(String setting) throws IOException {
        require("CONFIG SET " + setting);
    }

    private void require(String command) throws IOException {
        assertThat(askRedis(command, 30_000)).as(command).isEqualTo(ANSWER);
    }

    /** The connection stays open. */
    private Socket send(String command) throws IOException {
        sockets.add(new Socket(InetAddress.getLoopbackAddress(), real.port()));
        sockets.getLast().getOutputStream().write((command + "\r\n").getBytes(UTF_8));
        return sockets.getLast();
    }

    /** An answer, silence, or the first word of an error. */
    private String askRedis(String command, int patienceMillis) throws IOException {
        Socket socket = send(command);
        socket.setSoTimeout(patienceMillis);
        try {
            String line = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
            return line.startsWith("-") ? line.substring(1).split(" ")[0] : ANSWER;
        } catch (SocketTimeoutException e) {
            return SILENCE;
        }
    }

    private String askTheModel(String command) throws SocketException {
        ConnectionModel connection = new ConnectionModel(world, World.CLIENTS, model);
        connection.send(List.<String[]>of(command.split(" ")));
        world.scheduler.now += World.TICK;
        new EventLoopModel(world, model).turn();
        return switch (connection.poll()) {
            case null -> SILENCE;
            case ConnectionModel.Refusal(String text) -> text.split(" ")[0];
            default -> ANSWER;
        };
    }
}
