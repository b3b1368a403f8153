package io.redisclusterplus.sync.agent;

import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Counts the freezes after which a busy master acknowledges a write that was sent once it had a successor. */
class LateWritesBench {
    private static final int FREEZES = Integer.getInteger("freezes", 30);
    private static final int BUSY_CLIENTS = 8;
    private static final int LATE_CLIENTS = 64;
    private static final String BUSY_WRITE = "for i = 1, 50000 do end return redis.call('INCR', KEYS[1])";
    private static final List<String> SETTINGS =
            List.of("--io-threads 1", "--io-threads 4", "--io-threads 4 --appendfsync always");

    @TempDir
    private Path folder;

    @Test
    void withAndWithoutIoThreads() throws Exception {
        int[] late = new int[SETTINGS.size()];
        for (int round = 0; round < FREEZES; round++) {
            for (int i = 0; i < SETTINGS.size(); i++) {
                late[i] += new Freeze(folder, SETTINGS.get(i)).hasLateWrites() ? 1 : 0;
            }
        }
        Report report = new Report("late-writes-" + Engine.current().toString().replace(':', '-'));
        report.table(Engine.current().toString(), "Freezes", "With late writes");
        for (int i = 0; i < SETTINGS.size(); i++) {
            report.row(SETTINGS.get(i), FREEZES, late[i]);
        }
    }

    private static final class Freeze extends VotedMaster {
        private final String settings;

        Freeze(Path folder, String settings) {
            this.folder = folder;
            this.settings = settings;
        }

        @Override
        String[] mastersSettings() {
            return new String[] {settings};
        }

        boolean hasLateWrites() throws Exception {
            try {
                startGroup();
                return acknowledgedOnWaking() > 0;
            } finally {
                // A frozen Redis would keep its clients waiting.
                try (AutoCloseable clients = this::closeClients;
                        AutoCloseable link = way;
                        Pod second = voter) {
                    master.close();
                }
            }
        }

        private int acknowledgedOnWaking() throws IOException {
            List<Socket> clients = new ArrayList<>();
            for (int i = 0; i < LATE_CLIENTS; i++) {
                clients.add(rawClient());
            }
            for (int i = 0; i < BUSY_CLIENTS; i++) {
                keep(jedis -> jedis.eval(BUSY_WRITE, 1, "n"));
            }
            Eventually.holds("the load", () -> master.redis.count("total_commands_processed") > 1000);
            freezeMaster();
            promoteVoter();
            for (Socket client : clients) {
                send(client, "SET late write");
            }
            thawMaster();
            int acknowledged = 0;
            for (Socket client : clients) {
                acknowledged += answerOn(client).equals("+OK") ? 1 : 0;
            }
            return acknowledged;
        }
    }
}
